import { Button, Code, Group, Stack, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { nameOf } from "../../../shared/names.ts";
import { useTexts } from "../../language/current.ts";
import { useSession } from "../../session/provider.tsx";
import { trpc } from "../../session/trpc.ts";
import { CodeField } from "../../ui/code-field.tsx";
import { CopyButton } from "../../ui/copy.tsx";
import { DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { PasswordField } from "../../ui/password-field.tsx";
import { saveFile } from "./save-file.ts";

interface Props {
  /** What has just happened. */
  outcome: string;
  codes: string[];
  close: () => void;
}

export function RecoveryCodes({ outcome, codes, close }: Props): ReactNode {
  const { t } = useTexts();
  const { user } = useSession();
  const list = codes.join("\n");

  function download(): void {
    const heading = t("recoveryCodes.fileHeading", { name: user && nameOf(user) });
    saveFile(`${t("recoveryCodes.fileName")}.txt`, "text/plain", `${heading}\n\n${list}\n`);
  }

  return (
    <Stack>
      <Text size="sm" role="status">
        {outcome} {t("recoveryCodes.keep")}
      </Text>
      <Code block ta="center" fz="sm">
        {list}
      </Code>
      <Group gap="xs" grow>
        <Button variant="default" size="xs" onClick={download} autoFocus>
          {t("common.download")}
        </Button>
        <CopyButton text={list} />
      </Group>
      <Button onClick={close}>{t("recoveryCodes.saved")}</Button>
    </Stack>
  );
}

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
      onSubmit={renew.mutateAsync}
    >
      <Text size="sm">{t("recoveryCodes.renewAbout")}</Text>
      <PasswordField data-autofocus {...form.getInputProps("password")} />
      <CodeField {...form.getInputProps("code")} />
    </DialogForm>
  );
}
