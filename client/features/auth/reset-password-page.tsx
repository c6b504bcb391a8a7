import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useNavigate } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { trpc } from "../../session/trpc.ts";
import { ConfirmButton, LOOKS_LIKE_LINK } from "../../ui/dialog-button.tsx";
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
  const release = trpc.auth.releaseEmail.useMutation();
  const navigate = useNavigate();

  const releaseAddress = async (): Promise<void> => {
    await release.mutateAsync({ token });
    await navigate(PATHS.signUp, { replace: true, state: "address-released" });
  };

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
      {state === "open" && (
        <ConfirmButton
          label="This is not my account"
          title="Take your email address off this account?"
          confirmLabel="Remove my address"
          {...LOOKS_LIKE_LINK}
          onConfirm={() => spend(releaseAddress())}
        >
          Do this if someone else signed up with your email address. They keep their account,
          without your address, and you can then use it for an account of your own.
        </ConfirmButton>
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
