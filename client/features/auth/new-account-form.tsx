import { TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useTexts } from "../../language/current.ts";
import { usePasswordsAreOn } from "../../session/use-passwords.ts";
import { Form } from "../../ui/form.tsx";
import { PasswordField } from "../../ui/password-field.tsx";

export interface NewAccount {
  name: string;
  email: string;
  username: string;
  password: string;
}

interface Props {
  label: string;
  onSubmit: (account: NewAccount) => Promise<unknown>;
  /** Otherwise a username will do instead. */
  needsEmail?: boolean;
  /** An invitation has settled the address. */
  invited?: string;
}

export function NewAccountForm({ needsEmail, invited, ...props }: Props): ReactNode {
  const { t } = useTexts();
  const form = useForm<NewAccount>({
    initialValues: { name: "", email: "", username: "", password: "" },
  });
  const passwordsAreOn = usePasswordsAreOn();
  const hasEmail = needsEmail || invited;
  const ifOptional = passwordsAreOn ? "signUp.emailOptional" : "signUp.emailOrUsername";
  return (
    <Form form={form} {...props}>
      {/* Tells a password manager which account the password is for. */}
      {invited && <input hidden readOnly autoComplete="username" value={invited} />}
      <TextInput
        label={t("fields.name")}
        description={t("fields.optional")}
        name="name"
        autoComplete="name"
        autoFocus
        {...form.getInputProps("name")}
      />
      {!invited && (
        <TextInput
          label={t("fields.email")}
          description={t(needsEmail ? "signUp.emailRequired" : ifOptional)}
          name="email"
          inputMode="email"
          autoComplete="email"
          autoCapitalize="none"
          aria-required={needsEmail}
          {...form.getInputProps("email")}
        />
      )}
      <TextInput
        label={t("fields.username")}
        description={t(hasEmail ? "signUp.usernameOptional" : "signUp.usernameOrEmail")}
        name="username"
        autoComplete={invited ? "off" : "username"}
        autoCapitalize="none"
        spellCheck={false}
        {...form.getInputProps("username")}
      />
      {passwordsAreOn && (
        <PasswordField isNew name="password" aria-required {...form.getInputProps("password")} />
      )}
    </Form>
  );
}
