import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { keepPreviousData } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import type { Session } from "../../../shared/sessions.ts";
import { useTexts } from "../../language/current.ts";
import { useSession } from "../../session/provider.tsx";
import { trpc } from "../../session/trpc.ts";
import { useRenewal } from "../../session/use-renewal.ts";
import { DeviceList, deviceName } from "../../ui/device-list.tsx";
import { ConfirmButton, DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { Section } from "../../ui/page.tsx";
import { ProofField, useProven } from "./proof.tsx";

export function Devices(): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const [page, setPage] = useState(1);
  const devices = trpc.sessions.list.useQuery({ page }, { placeholderData: keepPreviousData });
  const endOne = trpc.sessions.delete.useMutation();

  const signOutOthers = (devices.data?.total ?? 0) > 1 && (
    <DialogButton
      label={t("devices.signOutOthers")}
      title={t("devices.signOutOthersTitle")}
      size="xs"
      dialog={(close) => <SignOutOthers close={close} onDone={() => setPage(1)} />}
    />
  );

  const signOut = (device: Session): ReactNode => (
    <ConfirmButton
      label={t("devices.signOut")}
      aria-label={t("devices.signOutOne", { device: deviceName(device) })}
      title={t("devices.signOutOneTitle", { device: deviceName(device) })}
      size="xs"
      flex="none"
      onConfirm={async () =>
        device.current ? session.signOut() : endOne.mutateAsync({ id: device.id })
      }
    >
      {t("devices.signOutOneAbout")}
    </ConfirmButton>
  );

  return (
    <Section title={t("devices.title")} about={t("devices.about")} actions={signOutOthers}>
      <DeviceList query={devices} onPage={setPage} action={signOut} />
    </Section>
  );
}

function SignOutOthers({ close, onDone }: { close: () => void; onDone: () => void }): ReactNode {
  const { t } = useTexts();
  const endOthers = useRenewal(useSession().session.signOutOthers, { onSuccess: onDone });
  const proven = useProven();
  const form = useForm({ initialValues: { password: "" } });
  return (
    <DialogForm
      form={form}
      label={t("devices.signOutOthers")}
      danger
      close={close}
      onSubmit={proven((proof) => endOthers.mutateAsync(proof).then(close))}
    >
      <Text size="sm">{t("devices.signOutOthersAbout")}</Text>
      <ProofField data-autofocus {...form.getInputProps("password")} />
    </DialogForm>
  );
}
