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
  const { search } = useLocation();
  const [mailedTo, setMailedTo] = useState<string>();

  const signUp = (account: NewAccount): Promise<void> =>
    session.signIn(async (api) => {
      const grant = await api.auth.register.mutate({ ...account, mode: "cookie" });
      if (!grant) setMailedTo(account.email);
      return grant;
    });

  const signIn = (
    <>
      Have an account? <TextLink to={PATHS.signIn + search}>Sign in</TextLink>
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
