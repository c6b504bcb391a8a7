import { TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { Form } from "../../ui/form.tsx";
import { PasswordField } from "../../ui/password-field.tsx";

export interface NewAccount {
  username: string;
  email: string;
  password: string;
}

interface Props {
  label: string;
  onSubmit: (account: NewAccount) => Promise<unknown>;
}

export function NewAccountForm(props: Props): ReactNode {
  const form = useForm<NewAccount>({ initialValues: { username: "", email: "", password: "" } });
  return (
    <Form form={form} {...props}>
      <TextInput
        label="Username"
        description="It cannot be changed later."
        name="username"
        autoComplete="username"
        autoCapitalize="none"
        spellCheck={false}
        autoFocus
        {...form.getInputProps("username")}
      />
      <TextInput
        label="Email"
        name="email"
        inputMode="email"
        autoComplete="email"
        autoCapitalize="none"
        {...form.getInputProps("email")}
      />
      <PasswordField isNew name="password" {...form.getInputProps("password")} />
    </Form>
  );
}
