import { Text } from "@mantine/core";
import type { ReactNode } from "react";
import { PATHS } from "../../app/paths.ts";
import { trpc } from "../../session/trpc.ts";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { LinkRequestForm } from "./link-request-form.tsx";

export default function ForgotPasswordPage(): ReactNode {
  const forgot = trpc.auth.forgotPassword.useMutation();
  return (
    <NarrowCard
      title="Forgot your password?"
      footer={<TextLink to={PATHS.signIn}>Back to sign-in</TextLink>}
    >
      <Text size="sm">We will mail you a link to choose a new one.</Text>
      <LinkRequestForm send={forgot.mutateAsync} />
    </NarrowCard>
  );
}
