import { TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useWayBack } from "../../app/use-way-back.ts";
import { useTexts } from "../../language/current.ts";
import { Form } from "../../ui/form.tsx";

interface Props {
  send: (input: { email: string; return?: string }) => Promise<unknown>;
}

/** Asks for a link by mail. The server does not say whether it knows the address, so neither can this. */
export function LinkRequestForm({ send }: Props): ReactNode {
  const { t } = useTexts();
  const { inMail } = useWayBack();
  const form = useForm({ initialValues: { email: "" } });
  return (
    <Form
      form={form}
      label={t("common.sendLink")}
      done={t("link.sent")}
      onSubmit={({ email }) => send({ email, return: inMail })}
    >
      <TextInput
        label={t("fields.email")}
        inputMode="email"
        autoComplete="email"
        autoCapitalize="none"
        autoFocus
        {...form.getInputProps("email")}
      />
    </Form>
  );
}
