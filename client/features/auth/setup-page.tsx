import { Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Navigate } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { useSession } from "../../session/provider.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { type NewAccount, NewAccountForm } from "./new-account-form.tsx";
import { useLink } from "./use-link.ts";

export default function SetupPage(): ReactNode {
  const { session, isAdmin } = useSession();
  const { token, state, spend } = useLink();
  if (isAdmin) return <Navigate to={PATHS.users} replace />;

  const create = (account: NewAccount): Promise<void> =>
    spend(session.signInWith("auth.setup", { ...account, token }));

  return (
    <NarrowCard
      title="Create the first admin"
      footer={<TextLink to={PATHS.signIn}>Sign in</TextLink>}
    >
      {state === "open" ? (
        <>
          <Text size="sm">This account will manage all the others.</Text>
          <NewAccountForm label="Create admin" onSubmit={create} />
        </>
      ) : (
        <Notice tone="error">
          This link has expired or was already used. While there is no admin, the server prints a
          new one each time it starts.
        </Notice>
      )}
    </NarrowCard>
  );
}
