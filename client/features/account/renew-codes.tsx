import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { useTexts } from "../../language/current.ts";
import { trpc } from "../../session/trpc.ts";
import { CodeField } from "../../ui/code-field.tsx";
import { DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { RecoveryCodes } from "../../ui/recovery-codes.tsx";
import { ProofField, useProven } from "./proof.tsx";

export function RenewCodes(): ReactNode {
  const { t } = useTexts();
  // The old codes are void by then, so a stray key must not dismiss the new ones.
  const [showsCodes, setShowsCodes] = useState(false);
  return (
    <DialogButton
      label={t("recoveryCodes.renew")}
      title={t("recoveryCodes.renew")}
      isHeld={showsCodes}
      dialog={(close) => (
        <Renewal
          onRenewed={() => setShowsCodes(true)}
          close={() => {
            setShowsCodes(false);
            close();
          }}
        />
      )}
    />
  );
}

function Renewal({ onRenewed, close }: { onRenewed: () => void; close: () => void }): ReactNode {
  const { t } = useTexts();
  const renew = trpc.auth.totp.renewCodes.useMutation({ onSuccess: onRenewed });
  const proven = useProven();
  const form = useForm({ initialValues: { password: "", code: "" } });
  if (renew.data) {
    const codes = renew.data.recovery_codes;
    return <RecoveryCodes outcome={t("recoveryCodes.renewed")} codes={codes} close={close} />;
  }
  return (
    <DialogForm
      form={form}
      label={t("recoveryCodes.renewSubmit")}
      close={close}
      onSubmit={proven<typeof form.values>(renew.mutateAsync)}
    >
      <Text size="sm">{t("recoveryCodes.renewAbout")}</Text>
      <ProofField data-autofocus {...form.getInputProps("password")} />
      <CodeField {...form.getInputProps("code")} />
    </DialogForm>
  );
}
