import type { ReactNode } from "react";
import { Navigate } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { useTexts } from "../../language/current.ts";
import { useSession } from "../../session/provider.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { BackToSignIn, ReadingLink, SpentLink } from "./link-cards.tsx";
import { type NewAccount, NewAccountForm } from "./new-account-form.tsx";
import { useLink } from "./use-link.ts";

export default function SetupPage(): ReactNode {
  return useSession().isAdmin ? <Navigate to={PATHS.users} replace /> : <FirstAdmin />;
}

function FirstAdmin(): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const link = useLink("setup");

  if (link.state === "reading") return <ReadingLink title={t("setup.title")} link={link} />;
  if (link.state !== "open") return <SpentLink why={t("setup.spent")} />;

  const create = (account: NewAccount): Promise<void> =>
    link.spend(session.signInWith("auth.setup", { ...account, token: link.token }));

  return (
    <NarrowCard title={t("setup.title")} about={t("setup.about")} footer={<BackToSignIn />}>
      <NewAccountForm label={t("setup.submit")} onSubmit={create} />
    </NarrowCard>
  );
}
