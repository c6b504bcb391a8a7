import { type ReactNode, useState } from "react";
import { useLocation } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { useSession } from "../../session/provider.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { CorrectEmail } from "./correct-email.tsx";
import { MailSent } from "./mail-sent.tsx";
import { type NewAccount, NewAccountForm } from "./new-account-form.tsx";

export default function SignUpPage(): ReactNode {
  const { session, site } = useSession();
  const { search, hash, state } = useLocation();
  const [waiting, setWaiting] = useState<NewAccount>();
  const [correctedTo, setCorrectedTo] = useState<string>();

  async function signUp(account: NewAccount): Promise<void> {
    if (!(await session.signUp(account))) setWaiting(account);
  }

  const signIn = (
    <>
      Have an account? <TextLink to={PATHS.signIn + search + hash}>Sign in</TextLink>
    </>
  );

  return (
    <NarrowCard title="Create an account" footer={signIn}>
      {state === "address-released" && !waiting && (
        <Notice tone="success">Your email address is no longer on that account.</Notice>
      )}
      {site.registration === "closed" && (
        <Notice tone="info">Registration is closed. Ask an administrator for an account.</Notice>
      )}
      {site.registration === "open" && !waiting && (
        <NewAccountForm label="Create account" onSubmit={signUp} />
      )}
      {waiting && (
        <>
          <MailSent to={correctedTo ?? waiting.email} />
          <CorrectEmail
            credentials={{
              username: waiting.username.trim() || waiting.email,
              password: waiting.password,
            }}
            onSent={setCorrectedTo}
          />
        </>
      )}
    </NarrowCard>
  );
}
