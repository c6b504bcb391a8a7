import { Button, Center } from "@mantine/core";
import { QueryClient, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Link, useLocation } from "react-router";
import { nameOf } from "../../../shared/index.ts";
import type { InvitationFacts } from "../../../shared/modules/organizations/schemas.ts";
import {
  ActionButton,
  failureOf,
  type InvitationProps,
  Loaded,
  NarrowCard,
  type NewAccount,
  NewAccountForm,
  Notice,
  PATHS,
  returningTo,
  type SignInFlow,
  Splash,
  TextLink,
  useOrganizations,
  useSession,
  useSignInFlow,
} from "../../index.ts";
import { RoleBadges } from "./roles.tsx";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

/** Not the user's cache: joining refetches or replaces that, and would find the link spent. */
const readings = new QueryClient({
  defaultOptions: { queries: { staleTime: "static", retry: false, networkMode: "always" } },
});

export default function InvitationCard({ token, otherwise }: InvitationProps): ReactNode {
  const { t } = useTexts();
  const { user } = useSession();
  const { client } = trpc.useUtils();
  const { step, attempt } = useSignInFlow();
  const queryFn = () => client.organizations.invitations.read.mutate({ token });
  const reading = useQuery({ queryKey: [token], queryFn }, readings);

  if (step) return step;
  if (reading.error && "token" in failureOf(reading.error).fields) return otherwise;
  if (reading.error) {
    return (
      <NarrowCard title={t("invitation.title")}>
        <Loaded query={reading}>{() => null}</Loaded>
      </NarrowCard>
    );
  }
  if (!reading.data) return <Splash />;

  const { organization, email, sender, roles } = reading.data;
  const about = sender
    ? t("organizations.join.aboutFrom", { sender, email })
    : t("organizations.join.about", { email });
  return (
    <NarrowCard
      title={t("organizations.join.title", { organization: organization.name })}
      about={about}
    >
      <Center>
        <RoleBadges roles={roles} />
      </Center>
      {user ? (
        <SignedIn token={token} facts={reading.data} />
      ) : (
        <SignedOut token={token} facts={reading.data} attempt={attempt} />
      )}
    </NarrowCard>
  );
}

interface Props {
  token: string;
  facts: InvitationFacts;
}

function SignedIn({ token, facts: { organization, email, user_id } }: Props): ReactNode {
  const { t } = useTexts();
  const { session, user } = useSession();
  const { query } = useOrganizations();
  const accept = trpc.organizations.invitations.accept.useMutation();
  if (!user || query.isPending) return null;

  // The second test is for an account that was made since the link was read.
  if (user.id !== user_id && user.email !== email) {
    return (
      <>
        <Notice tone="warning">
          {t("organizations.join.otherAccount", { name: nameOf(user), email })}
        </Notice>
        <ActionButton action={() => session.signOut()}>{t("common.signOut")}</ActionButton>
      </>
    );
  }
  if (query.data?.some(({ id }) => id === organization.id)) return <Joined {...organization} />;
  return (
    <ActionButton variant="filled" action={() => accept.mutateAsync({ token })}>
      {t("organizations.join.accept")}
    </ActionButton>
  );
}

function Joined({ id, name }: InvitationFacts["organization"]): ReactNode {
  const { t } = useTexts();
  const { session, isCustomer, appUrl } = useSession();
  const button = {
    autoFocus: true,
    onClick: () => session.switchOrganization(id),
    children: t("common.continue"),
  };
  return (
    <>
      <Notice tone="success">{t("organizations.join.done", { organization: name })}</Notice>
      {isCustomer && appUrl ? (
        <Button component="a" href={appUrl} {...button} />
      ) : (
        <Button component={Link} to={`/organizations/${id}`} {...button} />
      )}
    </>
  );
}

function SignedOut({ token, facts, attempt }: Props & Pick<SignInFlow, "attempt">): ReactNode {
  const { t } = useTexts();
  const { session, site } = useSession();
  const { hash } = useLocation();
  // The token stays in the fragment, which those pages carry back and no server sees.
  const via = (path: string): string => returningTo(path, PATHS.acceptInvitation) + hash;
  const hasPasswords = site.sign_in_methods.includes("password");

  if (facts.user_id) {
    return (
      <>
        <Notice tone="info">
          {t("organizations.join.signIn")} {hasPasswords && t("organizations.join.notYours")}
        </Notice>
        <Button component={Link} to={via(PATHS.signIn)}>
          {t("common.signIn")}
        </Button>
      </>
    );
  }
  if (site.registration === "closed")
    return <Notice tone="warning">{t("organizations.join.closed")}</Notice>;

  function register({ name, username, password }: NewAccount): Promise<void> {
    const input = { token, name, username, ...(hasPasswords && { password }) };
    return attempt(session.signInWith("organizations.invitations.register", input));
  }
  return (
    <>
      <NewAccountForm
        label={t("organizations.join.register")}
        invited={facts.email}
        onSubmit={register}
      />
      <Center fz="sm">
        <TextLink to={via(PATHS.signUp)}>{t("organizations.join.otherWay")}</TextLink>
      </Center>
    </>
  );
}
