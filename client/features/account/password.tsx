import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useTexts } from "../../language/current.ts";
import { useSession } from "../../session/provider.tsx";
import { useRenewal } from "../../session/use-renewal.ts";
import { Form } from "../../ui/form.tsx";
import { Section } from "../../ui/page.tsx";
import { PasswordField } from "../../ui/password-field.tsx";

export function Password({ username }: { username: string }): ReactNode {
  const { t } = useTexts();
  const form = useForm({ initialValues: { current_password: "", new_password: "" } });
  const change = useRenewal(useSession().session.changePassword, { onSuccess: form.reset });
  return (
    <Section title={t("fields.password")}>
      <Form
        form={form}
        label={t("password.submit")}
        done={t("password.done")}
        actions={null}
        onSubmit={change.mutateAsync}
      >
        {/* Tells a password manager which entry to update. */}
        <input hidden readOnly autoComplete="username" value={username} />
        <PasswordField
          label={t("fields.currentPassword")}
          {...form.getInputProps("current_password")}
        />
        <PasswordField
          label={t("fields.newPassword")}
          isNew
          {...form.getInputProps("new_password")}
        />
      </Form>
    </Section>
  );
}
