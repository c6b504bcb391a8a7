import { TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { Form } from "../../ui/form.tsx";

/** Asks for a link by mail. The server does not say whether it knows the address, so neither can this. */
export function LinkRequestForm({
  send,
}: {
  send: (input: { email: string }) => Promise<unknown>;
}): ReactNode {
  const form = useForm({ initialValues: { email: "" } });
  return (
    <Form
      form={form}
      label="Send link"
      done="If that address has an account that needs it, a link is on its way."
      onSubmit={send}
    >
      <TextInput
        label="Email"
        inputMode="email"
        autoComplete="email"
        autoCapitalize="none"
        autoFocus
        {...form.getInputProps("email")}
      />
    </Form>
  );
}
