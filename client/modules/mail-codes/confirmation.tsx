import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { ActionButton, type ConfirmationProps, Form, useSession } from "../../index.ts";
import { DigitsField } from "./digits-field.tsx";
import { useTexts } from "./texts.ts";

export default function Confirmation({ ways, onConfirmed }: ConfirmationProps): ReactNode {
  const { t } = useTexts();
  const { session, user } = useSession();
  const form = useForm({ initialValues: { code: "" } });
  const [isSent, setIsSent] = useState(false);
  if (!ways.includes("mail")) return null;

  return (
    <>
      {isSent && (
        <Form
          form={form}
          label={t("common.continue")}
          // What is not eight digits is taken for a code from an authenticator app.
          blame={{ mfa_invalid: "code" }}
          onSubmit={(proof) => session.confirm(proof).then(onConfirmed)}
        >
          <DigitsField
            description={t("mailCodes.sent", { email: user?.email ?? "" })}
            {...form.getInputProps("code")}
          />
        </Form>
      )}
      <ActionButton action={() => session.sendConfirmationCode().then(() => setIsSent(true))}>
        {t(isSent ? "mailCodes.again" : "mailCodes.ask")}
      </ActionButton>
    </>
  );
}
