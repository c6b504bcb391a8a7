import type { ReactNode } from "react";
import { useSearchParams } from "react-router";
import { PATHS, returningTo } from "../../app/paths.ts";
import { useSession } from "../../session/provider.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { NewAccountForm } from "./new-account-form.tsx";

export default function SignUpPage(): ReactNode {
  const { session, site } = useSession();
  const [parameters] = useSearchParams();

  const signIn = (
    <>
      Have an account?{" "}
      <TextLink to={returningTo(PATHS.signIn, parameters.get("next"))}>Sign in</TextLink>
    </>
  );

  return (
    <NarrowCard title="Create an account" footer={signIn}>
      {site.registration === "closed" ? (
        <Notice tone="info">Registration is closed. Ask an administrator for an account.</Notice>
      ) : (
        <NewAccountForm
          label="Create account"
          onSubmit={(account) =>
            session.signIn((api) => api.auth.register.mutate({ ...account, mode: "cookie" }))
          }
        />
      )}
    </NarrowCard>
  );
}
