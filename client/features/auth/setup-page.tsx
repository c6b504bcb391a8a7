import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { Navigate } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { failureOf } from "../../session/failure.ts";
import { useSession } from "../../session/provider.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { type NewAccount, NewAccountForm } from "./new-account-form.tsx";
import { useLinkToken } from "./use-link-token.ts";

export default function SetupPage(): ReactNode {
  const { session, isAdmin } = useSession();
  const token = useLinkToken();
  const [isSpent, setIsSpent] = useState(false);
  if (isAdmin) return <Navigate to={PATHS.users} replace />;

  const create = (account: NewAccount): Promise<void> =>
    session
      .signIn((api) => api.auth.setup.mutate({ ...account, token, mode: "cookie" }))
      .catch((error: unknown) => {
        setIsSpent("token" in failureOf(error).fields);
        throw error;
      });

  return (
    <NarrowCard
      title="Create the first admin"
      footer={<TextLink to={PATHS.signIn}>Sign in</TextLink>}
    >
      {isSpent || !token ? (
        <Notice tone="error">
          This link has expired or was already used. While there is no admin, the server prints a
          new one each time it starts.
        </Notice>
      ) : (
        <>
          <Text size="sm">This account will manage all the others.</Text>
          <NewAccountForm label="Create admin" onSubmit={create} />
        </>
      )}
    </NarrowCard>
  );
}
