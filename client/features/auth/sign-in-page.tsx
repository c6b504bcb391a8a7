import { Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { useLocation } from "react-router";
import { PATHS } from "../../app/paths.ts";
import type { EndReason } from "../../sdk/index.ts";
import { failureOf } from "../../session/failure.ts";
import { useSession } from "../../session/provider.tsx";
import { CodeField } from "../../ui/code-field.tsx";
import { Form } from "../../ui/form.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { PasswordField } from "../../ui/password-field.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { CorrectEmail } from "./correct-email.tsx";
import { MailSent } from "./mail-sent.tsx";

const REASONS: Record<EndReason, string> = {
  "signed-out": "You have signed out.",
  ended: "Your session has ended: it expired, or was ended from elsewhere. Sign in again.",
  deleted: "Your account has been deleted.",
};

export default function SignInPage(): ReactNode {
  const { session, site, endedBecause } = useSession();
  const { search, hash } = useLocation();
  const form = useForm({ initialValues: { username: "", password: "", code: "" } });
  const [needsCode, setNeedsCode] = useState(false);
  /** What was typed when the server last said that the email address is not verified. */
  const [unverified, setUnverified] = useState<typeof form.values>();
  const [correctedTo, setCorrectedTo] = useState<string>();

  async function signIn(values: typeof form.values): Promise<void> {
    try {
      await session.signIn(values);
    } catch (error) {
      const { code } = failureOf(error);
      setUnverified(code === "email_unverified" ? values : undefined);
      // The first time, this is the next step and no mistake.
      if (code !== "mfa_required" || needsCode) throw error;
      setNeedsCode(true);
    }
  }

  const signUp = site.registration === "open" && (
    <>
      New here? <TextLink to={PATHS.signUp + search + hash}>Create an account</TextLink>
    </>
  );

  return (
    <NarrowCard title="Sign in" footer={signUp}>
      {site.demo && (
        <Notice tone="warning">
          This is a demo. Any username and password sign in, <b>admin</b> is an admin, and nothing
          is kept.
        </Notice>
      )}
      {endedBecause && <Notice tone="info">{REASONS[endedBecause]}</Notice>}
      <Form
        form={form}
        label="Sign in"
        blame={{ invalid_credentials: "password", mfa_required: "code" }}
        onSubmit={signIn}
      >
        <TextInput
          label="Username or email"
          name="username"
          autoComplete="username"
          autoCapitalize="none"
          spellCheck={false}
          autoFocus
          {...form.getInputProps("username")}
        />
        <PasswordField name="password" {...form.getInputProps("password")} />
        {needsCode && <CodeField autoFocus {...form.getInputProps("code")} />}
      </Form>
      <Text size="sm" ta="center">
        {unverified ? (
          <TextLink to={PATHS.verifyEmail}>Send a new verification link</TextLink>
        ) : (
          <TextLink to={PATHS.forgotPassword}>Forgot your password?</TextLink>
        )}
      </Text>
      {unverified && <CorrectEmail credentials={unverified} onSent={setCorrectedTo} />}
      {unverified && correctedTo && <MailSent to={correctedTo} />}
    </NarrowCard>
  );
}
