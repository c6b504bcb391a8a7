import { useForm } from "@mantine/form";
import { type ReactNode, use, useState } from "react";
import { useConfirmed } from "../../gate/confirmation.tsx";
import { useTexts } from "../../language/current.ts";
import { useSession } from "../../session/provider.tsx";
import { useRenewal } from "../../session/use-renewal.ts";
import { Form } from "../../ui/form.tsx";
import { Section } from "../../ui/page.tsx";
import { PasswordField } from "../../ui/password-field.tsx";
import { HasPasswordContext } from "./proof.tsx";

/** Changes the password, or sets the account's first. */
export function Password({ username }: { username: string }): ReactNode {
  const { t } = useTexts();
  const hasPassword = use(HasPasswordContext);
  const confirmed = useConfirmed();
  const form = useForm({ initialValues: { current_password: "", new_password: "" } });
  const change = useRenewal(useSession().session.changePassword, { onSuccess: form.reset });
  const [wasFirst, setWasFirst] = useState(false);

  function submit(values: typeof form.values): Promise<void> {
    setWasFirst(!hasPassword);
    if (hasPassword) return change.mutateAsync(values);
    const { new_password } = values;
    return confirmed((confirmation) => change.mutateAsync({ new_password, confirmation }));
  }

  return (
    <Section title={t("fields.password")} about={!hasPassword && t("password.none")}>
      <Form
        form={form}
        label={t(hasPassword ? "password.submit" : "reset.submit")}
        done={hasPassword ? t(wasFirst ? "password.set" : "password.done") : undefined}
        actions={null}
        onSubmit={submit}
      >
        {/* Tells a password manager which entry to update. */}
        <input hidden readOnly autoComplete="username" value={username} />
        {hasPassword && (
          <PasswordField
            label={t("fields.currentPassword")}
            {...form.getInputProps("current_password")}
          />
        )}
        <PasswordField
          label={t("fields.newPassword")}
          isNew
          {...form.getInputProps("new_password")}
        />
      </Form>
    </Section>
  );
}
