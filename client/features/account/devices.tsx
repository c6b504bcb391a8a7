import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { keepPreviousData } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import type { Session } from "../../../shared/sessions.ts";
import { useSession } from "../../session/provider.tsx";
import { trpc } from "../../session/trpc.ts";
import { useRenewal } from "../../session/use-renewal.ts";
import { DeviceList, deviceName } from "../../ui/device-list.tsx";
import { ConfirmButton, DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { Section } from "../../ui/page.tsx";
import { PasswordField } from "../../ui/password-field.tsx";

export function Devices(): ReactNode {
  const { session } = useSession();
  const [page, setPage] = useState(1);
  const devices = trpc.sessions.list.useQuery({ page }, { placeholderData: keepPreviousData });
  const endOne = trpc.sessions.delete.useMutation();

  const signOutOthers = (devices.data?.total ?? 0) > 1 && (
    <DialogButton
      label="Sign out all others"
      title="Sign out your other devices?"
      size="xs"
      dialog={(close) => <SignOutOthers close={close} onDone={() => setPage(1)} />}
    />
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

function SignOutOthers({ close, onDone }: { close: () => void; onDone: () => void }): ReactNode {
  const endOthers = useRenewal(useSession().session.signOutOthers, { onSuccess: onDone });
  const form = useForm({ initialValues: { password: "" } });
  return (
    <DialogForm
      form={form}
      label="Sign out all others"
      danger
      close={close}
      onSubmit={(values) => endOthers.mutateAsync(values).then(close)}
    >
      <Text size="sm">Every device but this one will need your password again.</Text>
      <PasswordField data-autofocus {...form.getInputProps("password")} />
    </DialogForm>
  );
}
