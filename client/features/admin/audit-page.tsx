import { Button, Text } from "@mantine/core";
import { type ReactNode, useMemo } from "react";
import type { AuditEntry } from "../../../shared/audit.ts";
import { useAuditLabels } from "../../plugs/use-audit-labels.ts";
import { trpc } from "../../session/trpc.ts";
import { type Column, DataTable } from "../../ui/data-table.tsx";
import { Filter } from "../../ui/list-view.tsx";
import { Page } from "../../ui/page.tsx";
import { Time } from "../../ui/time.tsx";
import { useList } from "../../ui/use-list.ts";
import { actorOf, subjectOf } from "./audit-people.tsx";

const PERIODS = { "1": "Last hour", "24": "Last day", "168": "Last week" };

const columnsWith = (labels: Record<string, string>): Column<AuditEntry>[] => [
  { header: "Time", sort: "created_at", cell: (entry) => <Time iso={entry.created_at} /> },
  {
    header: "Event",
    cell: ({ event, detail }) => (
      <>
        {labels[event] ?? event}
        <Text size="xs" c="dimmed">
          {detail}
        </Text>
      </>
    ),
  },
  { header: "Account", cell: subjectOf },
  { header: "By", wideOnly: true, cell: actorOf },
  { header: "IP address", wideOnly: true, cell: (entry) => entry.address },
];

export default function AuditPage(): ReactNode {
  const list = useList();
  const labels = useAuditLabels();
  const event = list.filter("event", Object.keys(labels) as AuditEntry["event"][]);
  const user_id = Number(list.filter("user_id")) || undefined;
  const hours = list.filter("hours", Object.keys(PERIODS));
  const since = useMemo(
    () => hours && new Date(Date.now() - Number(hours) * 3_600_000).toISOString(),
    [hours],
  );
  const entries = trpc.audit.list.useQuery({ ...list.input, event, user_id, since }, list.options);

  return (
    <Page
      title="Audit log"
      about="Sign-ins, failures and changes to accounts. Entries are kept for 90 days."
    >
      <DataTable
        label="entries"
        list={list}
        query={entries}
        columns={columnsWith(labels)}
        filters={
          <>
            <Filter list={list} name="event" label="Event" all="Any event" choices={labels} />
            <Filter list={list} name="hours" label="Period" all="Any time" choices={PERIODS} />
            {user_id && (
              <Button variant="light" onClick={() => list.set("user_id", undefined)}>
                Show all users
              </Button>
            )}
          </>
        }
      />
    </Page>
  );
}
