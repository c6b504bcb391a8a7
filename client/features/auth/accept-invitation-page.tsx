import type { ReactNode } from "react";
import { Navigate } from "react-router";
import { nameOf } from "../../../shared/names.ts";
import { GoBack } from "../../app/guards.tsx";
import { PATHS } from "../../app/paths.ts";
import { useSignInFlow } from "../../gate/use-sign-in-flow.tsx";
import { useTexts } from "../../language/current.ts";
import { useFillings } from "../../plugs/slot.tsx";
import { useSession } from "../../session/provider.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { ReadingLink, SpentLink } from "./link-cards.tsx";
import { type NewAccount, NewAccountForm } from "./new-account-form.tsx";
import { useLink } from "./use-link.ts";

export default function AcceptInvitationPage(): ReactNode {
  const { t } = useTexts();
  const { session, site, user } = useSession();
  const link = useLink("invitation");
  const email = link.reading.data?.email ?? "";
  const { step, attempt } = useSignInFlow();
  const methods = site.sign_in_methods;
  const hasWayIn = methods.includes("password") || methods.includes("mail");

  if (step) return step;
  if (link.state === "used") return hasWayIn ? <GoBack /> : <Navigate to={PATHS.account} replace />;
  if (link.state === "reading") return <ReadingLink title={t("invitation.title")} link={link} />;
  if (link.state === "missing") return <SpentLink why={t("invitation.spent")} />;
  if (link.state === "spent") return <UnknownLink token={link.token} />;

  function accept({ name, username, password }: NewAccount): Promise<void> {
    const input = {
      token: link.token,
      name,
      username,
      ...(methods.includes("password") && { password }),
    };
    return link.spend(attempt(session.signInWith("auth.acceptInvitation", input)));
  }

  return (
    <NarrowCard title={t("invitation.title")} about={t("invitation.about", { email })}>
      {user && user.email !== email && (
        <Notice tone="warning">{t("invitation.signedIn", { name: nameOf(user) })}</Notice>
      )}
      <NewAccountForm label={t("signUp.submit")} invited={email} onSubmit={accept} />
    </NarrowCard>
  );
}

/** A module may mail invitations of its own to this page. Each is asked in turn. */
function UnknownLink({ token }: { token: string }): ReactNode {
  const { t } = useTexts();
  return useFillings("invitation").reduceRight(
    (otherwise, { module, Part }) => <Part key={module} token={token} otherwise={otherwise} />,
    <SpentLink why={t("invitation.spent")} />,
  );
}
