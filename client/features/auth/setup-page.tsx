import type { ReactNode } from "react";
import { Navigate } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { useSignInFlow } from "../../gate/use-sign-in-flow.tsx";
import { useTexts } from "../../language/current.ts";
import { useSession } from "../../session/provider.tsx";
import { usePasswordsAreOn } from "../../session/use-passwords.ts";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { BackToSignIn, ReadingLink, SpentLink } from "./link-cards.tsx";
import { type NewAccount, NewAccountForm } from "./new-account-form.tsx";
import { useLink } from "./use-link.ts";

export default function SetupPage(): ReactNode {
  // With no password, the new admin has yet to add a way to sign in.
  const next = usePasswordsAreOn() ? PATHS.users : PATHS.account;
  return useSession().isAdmin ? <Navigate to={next} replace /> : <FirstAdmin />;
}

function FirstAdmin(): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const link = useLink("setup");
  const { step, attempt } = useSignInFlow();
  const passwordsAreOn = usePasswordsAreOn();

  if (step) return step;
  if (link.state === "reading") return <ReadingLink title={t("setup.title")} link={link} />;
  if (link.state !== "open") return <SpentLink why={t("setup.spent")} />;

  function create({ password, ...account }: NewAccount): Promise<void> {
    const input = { ...account, ...(passwordsAreOn && { password }), token: link.token };
    return link.spend(attempt(session.signInWith("auth.setup", input)));
  }

  return (
    <NarrowCard title={t("setup.title")} about={t("setup.about")} footer={<BackToSignIn />}>
      <NewAccountForm label={t("setup.submit")} onSubmit={create} />
    </NarrowCard>
  );
}
