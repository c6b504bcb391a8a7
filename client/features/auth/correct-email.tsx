import { Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { useWayBack } from "../../app/use-way-back.ts";
import { useTexts } from "../../language/current.ts";
import { failureOf } from "../../session/failure.ts";
import { trpc } from "../../session/trpc.ts";
import { CodeField } from "../../ui/code-field.tsx";
import { DialogButton, DialogForm, LOOKS_LIKE_LINK } from "../../ui/dialog-button.tsx";

interface Props {
  /** What the person has just typed, so that they need not type it again. */
  credentials: { username: string; password: string };
  onSent: (address: string) => void;
}

/** For someone who cannot sign in, because the verification link went to a mistyped address. */
export function CorrectEmail(props: Props): ReactNode {
  const { t } = useTexts();
  return (
    <DialogButton
      label={t("correctEmail.title")}
      title={t("correctEmail.title")}
      {...LOOKS_LIKE_LINK}
      dialog={(close) => <Correction {...props} close={close} />}
    />
  );
}

function Correction({ credentials, onSent, close }: Props & { close: () => void }): ReactNode {
  const { t } = useTexts();
  const { inMail } = useWayBack();
  const correct = trpc.auth.correctEmail.useMutation();
  const form = useForm({ initialValues: { new_email: "", code: "" } });
  const [needsCode, setNeedsCode] = useState(false);

  async function send(values: typeof form.values): Promise<void> {
    try {
      await correct.mutateAsync({ ...credentials, ...values, return: inMail });
      close();
      onSent(values.new_email);
    } catch (error) {
      // The first time, this is the next step and no mistake.
      if (failureOf(error).code !== "mfa_required" || needsCode) throw error;
      setNeedsCode(true);
    }
  }

  return (
    <DialogForm
      form={form}
      label={t("common.sendLink")}
      blame={{ mfa_required: "code" }}
      close={close}
      onSubmit={send}
    >
      <Text size="sm">{t("correctEmail.about")}</Text>
      <TextInput
        label={t("fields.newEmail")}
        inputMode="email"
        autoComplete="email"
        autoCapitalize="none"
        data-autofocus
        {...form.getInputProps("new_email")}
      />
      {needsCode && <CodeField autoFocus {...form.getInputProps("code")} />}
    </DialogForm>
  );
}
