import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { PATHS } from "../../app/paths.ts";
import { trpc } from "../../session/trpc.ts";
import { Form } from "../../ui/form.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { LinkRequestForm } from "./link-request-form.tsx";
import { useLink } from "./use-link.ts";

export default function VerifyEmailPage(): ReactNode {
  const { token, state, spend } = useLink();
  const verify = trpc.auth.verifyEmail.useMutation();
  const resend = trpc.auth.sendVerification.useMutation();
  const form = useForm();

  return (
    <NarrowCard title="Verify your address" footer={<TextLink to={PATHS.home}>Continue</TextLink>}>
      {/* It takes a click, because mail scanners open links too. */}
      {state === "open" && (
        <Form form={form} label="Verify" onSubmit={() => spend(verify.mutateAsync({ token }))}>
          <Text size="sm">Go on only if the account that the mail names is yours.</Text>
        </Form>
      )}
      {state === "used" && <Notice tone="success">Your address is verified.</Notice>}
      {state === "spent" && (
        <Notice tone="error">This link has expired or was already used. Ask for a new one.</Notice>
      )}
      {(state === "spent" || state === "missing") && <LinkRequestForm send={resend.mutateAsync} />}
    </NarrowCard>
  );
}
