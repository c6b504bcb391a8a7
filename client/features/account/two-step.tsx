import { Badge, Group, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, use } from "react";
import type { TotpSetup } from "../../../shared/recovery.ts";
import type { User } from "../../../shared/users.ts";
import { useTexts } from "../../language/current.ts";
import { useSession } from "../../session/provider.tsx";
import { trpc } from "../../session/trpc.ts";
import { useRenewal } from "../../session/use-renewal.ts";
import { CodeField } from "../../ui/code-field.tsx";
import { DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { Section } from "../../ui/page.tsx";
import { RecoveryCodes } from "../../ui/recovery-codes.tsx";
import { TotpFields } from "../../ui/totp-fields.tsx";
import { HasPasswordContext, ProofField, useProven } from "./proof.tsx";
import { RenewCodes } from "./renew-codes.tsx";

interface StepProps {
  close: () => void;
}

export function TwoStep({ user: { totp_enabled } }: { user: User }): ReactNode {
  const { t } = useTexts();
  return (
    <Section title={t("twoStep.title")} about={t("twoStep.about")}>
      <Badge color={totp_enabled ? "green" : "gray"}>
        {totp_enabled ? t("twoStep.on") : t("twoStep.off")}
      </Badge>
      <Group gap="xs">
        {/* Both stay mounted: turning it on must not close the dialog that shows the recovery codes. */}
        <DialogButton
          label={t("twoStep.turnOn")}
          title={t("twoStep.turnOnTitle")}
          display={totp_enabled ? "none" : undefined}
          isHeld={totp_enabled}
          dialog={(close) => <TurnOn close={close} />}
        />
        {totp_enabled && <RenewCodes />}
        <DialogButton
          label={t("twoStep.turnOff")}
          title={t("twoStep.turnOffTitle")}
          display={totp_enabled ? undefined : "none"}
          dialog={(close) => <TurnOff close={close} />}
        />
      </Group>
    </Section>
  );
}

function TurnOn({ close }: StepProps): ReactNode {
  const { t } = useTexts();
  const hasPassword = use(HasPasswordContext);
  const setup = trpc.auth.totp.setup.useMutation();
  const proven = useProven();
  const form = useForm({ initialValues: { password: "" } });
  if (setup.data) return <Scan setup={setup.data} close={close} />;
  return (
    <DialogForm
      form={form}
      label={t("common.continue")}
      close={close}
      onSubmit={proven(setup.mutateAsync)}
    >
      {!hasPassword && <Text size="sm">{t("twoStep.needsApp")}</Text>}
      <ProofField data-autofocus {...form.getInputProps("password")} />
    </DialogForm>
  );
}

function Scan({ setup, close }: StepProps & { setup: TotpSetup }): ReactNode {
  const { t } = useTexts();
  const enable = useRenewal(useSession().session.enableTotp);
  const form = useForm({ initialValues: { code: "" } });
  if (enable.data) {
    const codes = enable.data.recovery_codes;
    return <RecoveryCodes outcome={t("twoStep.turnedOn")} codes={codes} close={close} />;
  }
  return (
    <DialogForm form={form} label={t("twoStep.turnOn")} close={close} onSubmit={enable.mutateAsync}>
      <TotpFields setup={setup} {...form.getInputProps("code")} />
    </DialogForm>
  );
}

function TurnOff({ close }: StepProps): ReactNode {
  const { t } = useTexts();
  const disable = trpc.auth.totp.disable.useMutation({ onSuccess: close });
  const proven = useProven();
  const form = useForm({ initialValues: { password: "", code: "" } });
  return (
    <DialogForm
      form={form}
      label={t("twoStep.turnOff")}
      danger
      close={close}
      onSubmit={proven<typeof form.values>(disable.mutateAsync)}
    >
      <ProofField data-autofocus {...form.getInputProps("password")} />
      <CodeField {...form.getInputProps("code")} />
    </DialogForm>
  );
}
