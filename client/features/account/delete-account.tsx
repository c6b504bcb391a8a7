import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useTexts } from "../../language/current.ts";
import { useSession } from "../../session/provider.tsx";
import { DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { Section } from "../../ui/page.tsx";
import { ProofField, useProven } from "./proof.tsx";

export function DeleteAccount(): ReactNode {
  const { t } = useTexts();
  return (
    <Section
      title={t("deleteAccount.title")}
      about={t("deleteAccount.about")}
      actions={
        <DialogButton
          label={t("deleteAccount.submit")}
          title={t("deleteAccount.question")}
          variant="light"
          color="red"
          dialog={(close) => <Confirmation close={close} />}
        />
      }
    />
  );
}

function Confirmation({ close }: { close: () => void }): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const proven = useProven();
  const form = useForm({ initialValues: { password: "" } });
  return (
    <DialogForm
      form={form}
      label={t("deleteAccount.submit")}
      danger
      close={close}
      onSubmit={proven(session.deleteAccount)}
    >
      <Text size="sm">{t("deleteAccount.warning")}</Text>
      <ProofField data-autofocus {...form.getInputProps("password")} />
    </DialogForm>
  );
}
