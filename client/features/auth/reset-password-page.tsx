import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { PATHS } from "../../app/paths.ts";
import { trpc } from "../../session/trpc.ts";
import { Form } from "../../ui/form.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { PasswordField } from "../../ui/password-field.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { LinkRequestForm } from "./link-request-form.tsx";
import { useLink } from "./use-link.ts";

export default function ResetPasswordPage(): ReactNode {
  const { token, state, spend } = useLink();
  const reset = trpc.auth.resetPassword.useMutation();
  const forgot = trpc.auth.forgotPassword.useMutation();
  const form = useForm({ initialValues: { password: "" } });

  return (
    <NarrowCard
      title="Choose a new password"
      footer={<TextLink to={PATHS.signIn}>Sign in</TextLink>}
    >
      {state === "open" && (
        <Form
          form={form}
          label="Set password"
          onSubmit={({ password }) => spend(reset.mutateAsync({ token, password }))}
        >
          <PasswordField label="New password" isNew autoFocus {...form.getInputProps("password")} />
        </Form>
      )}
      {state === "used" && (
        <Notice tone="success">
          Your password is changed, and every device has been signed out.
        </Notice>
      )}
      {(state === "spent" || state === "missing") && (
        <>
          <Notice tone="error">
            This link has expired or was already used. Ask for a new one.
          </Notice>
          <LinkRequestForm send={forgot.mutateAsync} />
        </>
      )}
    </NarrowCard>
  );
}
