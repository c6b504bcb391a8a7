import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useSession } from "../../session/provider.tsx";
import { useRenewal } from "../../session/use-renewal.ts";
import { Form } from "../../ui/form.tsx";
import { Section } from "../../ui/page.tsx";
import { PasswordField } from "../../ui/password-field.tsx";

export function Password({ username }: { username: string }): ReactNode {
  const form = useForm({ initialValues: { current_password: "", new_password: "" } });
  const change = useRenewal(useSession().session.changePassword, { onSuccess: form.reset });
  return (
    <Section title="Password">
      <Form
        form={form}
        label="Change password"
        done="Password changed. Your other devices have been signed out."
        actions={null}
        onSubmit={change.mutateAsync}
      >
        {/* Tells a password manager which entry to update. */}
        <input hidden readOnly autoComplete="username" value={username} />
        <PasswordField label="Current password" {...form.getInputProps("current_password")} />
        <PasswordField label="New password" isNew {...form.getInputProps("new_password")} />
      </Form>
    </Section>
  );
}
