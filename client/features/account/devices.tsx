import { keepPreviousData } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import type { Session } from "../../../shared/sessions.ts";
import { useSession } from "../../session/provider.tsx";
import { trpc } from "../../session/trpc.ts";
import { DeviceList, deviceName } from "../../ui/device-list.tsx";
import { ConfirmButton } from "../../ui/dialog-button.tsx";
import { Section } from "../../ui/page.tsx";

export function Devices(): ReactNode {
  const { session } = useSession();
  const [page, setPage] = useState(1);
  const devices = trpc.sessions.list.useQuery({ page }, { placeholderData: keepPreviousData });
  const endOne = trpc.sessions.delete.useMutation();
  const endOthers = trpc.sessions.deleteOthers.useMutation({ onSuccess: () => setPage(1) });

  const signOutOthers = (devices.data?.total ?? 0) > 1 && (
    <ConfirmButton
      label="Sign out all others"
      title="Sign out your other devices?"
      size="xs"
      onConfirm={() => endOthers.mutateAsync()}
    >
      Every device but this one will need your password again.
    </ConfirmButton>
  );

  const signOut = (device: Session): ReactNode => (
    <ConfirmButton
      label="Sign out"
      aria-label={`Sign out ${deviceName(device)}`}
      title={`Sign out ${deviceName(device)}?`}
      size="xs"
      flex="none"
      onConfirm={async () =>
        device.current ? session.signOut() : endOne.mutateAsync({ id: device.id })
      }
    >
      It stops working at once, and will need your password again.
    </ConfirmButton>
  );

  return (
    <Section title="Devices" about="Where you are signed in." actions={signOutOthers}>
      <DeviceList query={devices} onPage={setPage} action={signOut} />
    </Section>
  );
}
