import { type ReactNode, useState } from "react";
import { useLocation } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { useWayBack } from "../../app/use-way-back.ts";
import { useSignInFlow } from "../../gate/use-sign-in-flow.tsx";
import { useTexts } from "../../language/current.ts";
import { Slot } from "../../plugs/slot.tsx";
import { useSession } from "../../session/provider.tsx";
import { usePasswordsAreOn } from "../../session/use-passwords.ts";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { CorrectEmail } from "./correct-email.tsx";
import { MailSent } from "./mail-sent.tsx";
import { type NewAccount, NewAccountForm } from "./new-account-form.tsx";
import { useCanSignUp } from "./use-can-sign-up.ts";

export default function SignUpPage(): ReactNode {
  const { t } = useTexts();
  const { session, site } = useSession();
  const { state } = useLocation();
  const { via, inMail } = useWayBack();
  const { step, attempt, show } = useSignInFlow();
  const canSignUp = useCanSignUp();
  const passwordsAreOn = usePasswordsAreOn();
  const [waiting, setWaiting] = useState<NewAccount>();
  const [correctedTo, setCorrectedTo] = useState<string>();

  async function signUp(account: NewAccount): Promise<void> {
    if (!(await session.signUp({ ...account, return: inMail }))) setWaiting(account);
  }

  const signIn = (
    <>
      {t("signUp.haveAccount")} <TextLink to={via(PATHS.signIn)}>{t("common.signIn")}</TextLink>
    </>
  );

  if (step) return step;
  if (waiting) {
    const username = waiting.username.trim() || waiting.email;
    return (
      <NarrowCard title={t("signUp.checkMail")} footer={signIn}>
        <MailSent to={correctedTo ?? waiting.email} />
        <CorrectEmail
          credentials={{ username, password: waiting.password }}
          onSent={setCorrectedTo}
        />
      </NarrowCard>
    );
  }

  return (
    <NarrowCard title={t("signUp.title")} about={t("signUp.about")} footer={signIn}>
      {state === "address-released" && <Notice tone="success">{t("signUp.released")}</Notice>}
      {canSignUp ? (
        <>
          {passwordsAreOn && (
            <NewAccountForm
              label={t("signUp.submit")}
              needsEmail={site.require_verified_email}
              onSubmit={(account) => attempt(signUp(account))}
            />
          )}
          <Slot name="signUp" props={{ attempt, show, name: "" }} />
        </>
      ) : (
        <Notice tone="info">{t("signUp.closed")}</Notice>
      )}
    </NarrowCard>
  );
}
