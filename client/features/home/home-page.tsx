import { Button, Code, SimpleGrid, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { BASE_URL } from "../../app/base.ts";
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
  const { access } = useSession();
  if (!access) return null;
  const curl = `curl ${BASE_URL}/protected -H "Authorization: Bearer ${access.token}"`;

  return (
    <Page
      title="Home"
      about="Your token is checked in memory, and stops working when you sign out."
    >
      <SimpleGrid cols={{ base: 1, md: 2 }} spacing="lg">
        <SimpleGrid spacing="lg">
          <ProtectedAnswer />
          <WhoYouAre />
        </SimpleGrid>
        <Section title="Your access token" about={<TimeLeft until={access.expiresAt} />}>
          <Claims token={access.token} />
        </Section>
      </SimpleGrid>
      <Section title="Try it with curl" actions={<CopyButton text={curl} />}>
        <Code block style={{ whiteSpace: "pre-wrap", wordBreak: "break-all" }}>
          {curl}
        </Code>
      </Section>
    </Page>
  );
}

function ProtectedAnswer(): ReactNode {
  const answer = trpc.protected.useQuery();
  const again = (
    <Button variant="default" size="xs" onClick={() => answer.refetch()}>
      Call again
    </Button>
  );
  return (
    <Section title="The protected query" actions={again}>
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
  const me = trpc.users.me.useQuery();
  return (
    <Section title="Who you are">
      <Loaded query={me}>
        {(user) => (
          <Facts
            facts={{
              Username: user.username,
              Email: user.email ?? "None",
              Roles: <Badges labels={user.roles} />,
              Joined: <Time iso={user.created_at} dateOnly />,
            }}
          />
        )}
      </Loaded>
    </Section>
  );
}

function TimeLeft({ until }: { until: number }): ReactNode {
  const seconds = useSecondsUntil(until);
  if (seconds === 0) return "Expired. It is replaced as soon as the server can be reached.";
  return (
    <>
      Expires in <span role="timer">{minutesAndSeconds(seconds)}</span>, and is replaced before
      then.
    </>
  );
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
