import { Button, Code, SimpleGrid, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { isGeneratedUsername } from "../../../shared/names.ts";
import { BASE_URL } from "../../app/base.ts";
import { useTexts } from "../../language/current.ts";
import { useSession } from "../../session/provider.tsx";
import { trpc } from "../../session/trpc.ts";
import { Badges } from "../../ui/badges.tsx";
import { CopyButton } from "../../ui/copy.tsx";
import { Facts } from "../../ui/facts.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Page, Section } from "../../ui/page.tsx";
import { Loaded } from "../../ui/states.tsx";
import { minutesAndSeconds, Time, useSecondsUntil } from "../../ui/time.tsx";
import { readClaims } from "./read-claims.ts";

export default function HomePage(): ReactNode {
  const { t } = useTexts();
  const { access } = useSession();
  if (!access) return null;
  const curl = `curl ${BASE_URL}/protected -H "Authorization: Bearer ${access.token}"`;

  return (
    <Page title={t("shell.home")} about={t("home.about")}>
      <SimpleGrid cols={{ base: 1, md: 2 }} spacing="lg">
        <SimpleGrid spacing="lg">
          <ProtectedAnswer />
          <WhoYouAre />
        </SimpleGrid>
        <Section title={t("home.token")} about={<TimeLeft until={access.expiresAt} />}>
          <Claims token={access.token} />
        </Section>
      </SimpleGrid>
      <Section title={t("home.curl")} actions={<CopyButton text={curl} />}>
        <Code block style={{ whiteSpace: "pre-wrap", wordBreak: "break-all" }}>
          {curl}
        </Code>
      </Section>
    </Page>
  );
}

function ProtectedAnswer(): ReactNode {
  const { t } = useTexts();
  const answer = trpc.protected.useQuery();
  const again = (
    <Button variant="default" size="xs" onClick={() => answer.refetch()}>
      {t("home.callAgain")}
    </Button>
  );
  return (
    <Section title={t("home.query")} actions={again}>
      <Loaded query={answer}>
        {(text) =>
          !answer.error && (
            <Notice tone="success" fz="lg" fw={600}>
              {text}
            </Notice>
          )
        }
      </Loaded>
    </Section>
  );
}

function WhoYouAre(): ReactNode {
  const { t } = useTexts();
  const me = trpc.users.me.useQuery();
  return (
    <Section title={t("home.who")}>
      <Loaded query={me}>
        {(user) => (
          <Facts
            facts={{
              ...(user.name && { [t("fields.name")]: user.name }),
              ...(!isGeneratedUsername(user.username) && { [t("fields.username")]: user.username }),
              [t("fields.email")]: user.email ?? t("home.none"),
              [t("fields.roles")]: <Badges labels={user.roles} />,
              [t("home.joined")]: <Time iso={user.created_at} dateOnly />,
            }}
          />
        )}
      </Loaded>
    </Section>
  );
}

function TimeLeft({ until }: { until: number }): ReactNode {
  const { t } = useTexts();
  const seconds = useSecondsUntil(until);
  if (seconds === 0) return t("home.expired");
  return <span role="timer">{t("home.expiresIn", { time: minutesAndSeconds(seconds) })}</span>;
}

function Claims({ token }: { token: string }): ReactNode {
  const claims = Object.entries(readClaims(token)).map(([name, value]) => [
    name,
    <Text key={name} ff="monospace" size="sm">
      {JSON.stringify(value)}
    </Text>,
  ]);
  return <Facts facts={Object.fromEntries(claims)} />;
}
