import { Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { AuditEntry } from "../../../../shared/audit.ts";
import type { User } from "../../../../shared/users.ts";
import { PATHS } from "../../../app/paths.ts";
import { useAuditLabels } from "../../../plugs/use-audit-labels.ts";
import { trpc } from "../../../session/trpc.ts";
import { Section } from "../../../ui/page.tsx";
import { Empty, Loaded } from "../../../ui/states.tsx";
import { TextLink } from "../../../ui/text-link.tsx";
import { Time } from "../../../ui/time.tsx";
import { actorOf } from "../audit-people.tsx";

export function Trail({ user: { id } }: { user: User }): ReactNode {
  const entries = trpc.audit.list.useQuery({ user_id: id, limit: 5 });
  return (
    <Section title="Audit trail">
      <Loaded query={entries}>
        {({ data, total }) =>
          total === 0 ? (
            <Empty>Nothing in the last 90 days.</Empty>
          ) : (
            <>
              <Stack component="ul" gap="sm" m={0} p={0}>
                {data.map((entry) => (
                  <Entry key={entry.id} entry={entry} />
                ))}
              </Stack>
              <Text size="sm">
                <TextLink to={`${PATHS.audit}?user_id=${id}`}>
                  See this user in the audit log
                </TextLink>
              </Text>
            </>
          )
        }
      </Loaded>
    </Section>
  );
}

function Entry({ entry }: { entry: AuditEntry }): ReactNode {
  const { event, detail, created_at, address, actor_id, user_id } = entry;
  const labels = useAuditLabels();
  const actor = actor_id !== user_id && actorOf(entry);
  return (
    <Stack component="li" gap={0} className="wrap-anywhere">
      <Text size="sm">
        <Text span inherit fw={500}>
          {labels[event] ?? event}
        </Text>
        {detail && ` (${detail})`}
      </Text>
      <Text size="xs" c="dimmed">
        <Time iso={created_at} />
        {address && ` · ${address}`}
        {actor && <> · by {actor}</>}
      </Text>
    </Stack>
  );
}
