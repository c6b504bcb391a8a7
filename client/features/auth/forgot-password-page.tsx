import type { ReactNode } from "react";
import { useTexts } from "../../language/current.ts";
import { trpc } from "../../session/trpc.ts";
import { usePasswordsAreOn } from "../../session/use-passwords.ts";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { BackToSignIn, PasswordsAreOff } from "./link-cards.tsx";
import { LinkRequestForm } from "./link-request-form.tsx";

export default function ForgotPasswordPage(): ReactNode {
  const { t } = useTexts();
  const forgot = trpc.auth.forgotPassword.useMutation();
  if (!usePasswordsAreOn()) return <PasswordsAreOff />;
  return (
    <NarrowCard title={t("signIn.forgot")} about={t("forgot.about")} footer={<BackToSignIn />}>
      <LinkRequestForm send={forgot.mutateAsync} />
    </NarrowCard>
  );
}
