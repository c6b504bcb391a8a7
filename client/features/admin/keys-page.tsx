import { Badge, Code, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { SigningKeyState } from "../../../shared/admin.ts";
import { trpc } from "../../session/trpc.ts";
import { Facts } from "../../ui/facts.tsx";
import { Page, Section } from "../../ui/page.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Time } from "../../ui/time.tsx";

// biome-ignore format: a table
const STATES = {
  next: { title: "Next key", badge: "Waiting", color: "gray", about: "Published early, so that other services know it before it signs." },
  signing: { title: "Current key", badge: "Signing", color: "green", about: "Signs every new access token." },
  retiring: { title: "Earlier key", badge: "Retiring", color: "yellow", about: "Signs nothing more. It is trusted until its last token has expired." },
};

export default function KeysPage(): ReactNode {
  const query = trpc.admin.keys.useQuery();
  return (
    <Page title="Signing keys" about="The keys that access tokens are signed and checked with.">
      <Loaded query={query}>
        {({ setting, keys }) => (
          <>
            {keys.map((key) => (
              <Key key={key.kid} {...key} />
            ))}
            <Text size="sm" c="dimmed">
              {setting ? (
                <>
                  <Code>{setting}</Code> sets this key, so it is never rotated. To replace it,
                  change that setting and restart.
                </>
              ) : (
                <>
                  Keys rotate by themselves. To move on sooner, run{" "}
                  <Code>gatehouse keys rotate</Code>. If a key has leaked, run{" "}
                  <Code>gatehouse keys revoke</Code> with its ID.
                </>
              )}
            </Text>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Key({ kid, algorithm, state, ...times }: SigningKeyState): ReactNode {
  const { title, badge, color, about } = STATES[state];
  const facts = {
    State: <Badge color={color}>{badge}</Badge>,
    "Key ID": kid && <Code>{kid}</Code>,
    Algorithm: algorithm,
    "Signs from": times.signs_from && <Time iso={times.signs_from} />,
    "Signs until": times.signs_until && <Time iso={times.signs_until} />,
    "Trusted until": times.trusted_until && <Time iso={times.trusted_until} />,
  };
  return (
    <Section title={title} about={about}>
      <Facts facts={Object.fromEntries(Object.entries(facts).filter(([, value]) => value))} />
    </Section>
  );
}
