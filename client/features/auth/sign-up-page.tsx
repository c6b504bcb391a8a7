import { type ReactNode, useState } from "react";
import { useLocation } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { useSession } from "../../session/provider.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { type NewAccount, NewAccountForm } from "./new-account-form.tsx";

export default function SignUpPage(): ReactNode {
  const { session, site } = useSession();
  const { search, hash } = useLocation();
  const [mailedTo, setMailedTo] = useState<string>();

  async function signUp(account: NewAccount): Promise<void> {
    if (!(await session.signUp(account))) setMailedTo(account.email);
  }

  const signIn = (
    <>
      Have an account? <TextLink to={PATHS.signIn + search + hash}>Sign in</TextLink>
    </>
  );

  return (
    <NarrowCard title="Create an account" footer={signIn}>
      {site.registration === "closed" && (
        <Notice tone="info">Registration is closed. Ask an administrator for an account.</Notice>
      )}
      {site.registration === "open" && !mailedTo && (
        <NewAccountForm label="Create account" onSubmit={signUp} />
      )}
      {mailedTo && (
        <Notice tone="success">
          A mail is on its way to {mailedTo}. Open its link, then sign in.
        </Notice>
      )}
    </NarrowCard>
  );
}
