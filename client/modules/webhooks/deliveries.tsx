import { Badge, Code, Group, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import type { Delivery, Status, Webhook } from "../../../shared/modules/webhooks/schemas.ts";
import {
  ActionButton,
  type Column,
  DataTable,
  Facts,
  Filter,
  Loaded,
  SideDrawer,
  Time,
  useDrawer,
  useList,
} from "../../index.ts";
import { trpc } from "./trpc.ts";

export const REFRESH_MS = 5000;

const LABELS: Record<Status, string> = {
  pending: "Pending",
  delivered: "Delivered",
  failed: "Given up",
  held: "Held",
  test_failed: "Test failed",
};
const COLOURS: Partial<Record<Status, string>> = {
  delivered: "green",
  failed: "red",
  test_failed: "red",
};

const badgeOf = ({ status }: Delivery): ReactNode => (
  <Badge color={COLOURS[status] ?? "gray"} miw="max-content">
    {LABELS[status]}
  </Badge>
);
const replyOf = ({ reply_status, error }: Delivery): ReactNode =>
  reply_status ?? error ?? "None yet";

const COLUMNS: Column<Delivery>[] = [
  { header: "Event", cell: ({ type }) => type },
  {
    header: "Time",
    sort: "created_at",
    wideOnly: true,
    cell: ({ created_at }) => <Time iso={created_at} />,
  },
  { header: "Status", cell: badgeOf },
  { header: "Reply", wideOnly: true, cell: replyOf },
  { header: "Tries", wideOnly: true, numeric: true, cell: ({ tries }) => tries },
];

export function Deliveries({ webhook }: { webhook: Webhook }): ReactNode {
  const { id, paused, failed, failing_since } = webhook;
  const list = useList();
  const status = list.filter("status", Object.keys(LABELS) as Status[]);
  const deliveries = trpc.webhooks.deliveries.useQuery(
    { ...list.input, id, status },
    { ...list.options, refetchInterval: REFRESH_MS },
  );
  const drawer = useDrawer<Delivery>();
  const test = trpc.webhooks.test.useMutation();
  const retry = trpc.webhooks.retry.useMutation();

  return (
    <Stack component="section" aria-label="Deliveries">
      <Group gap="xs">
        <Title order={2} mr="auto">
          Deliveries
        </Title>
        {!paused && (failed > 0 || failing_since) && (
          <ActionButton action={() => retry.mutateAsync({ id })}>Retry all now</ActionButton>
        )}
        <ActionButton action={() => test.mutateAsync({ id }).then(drawer.open)}>
          Send a test
        </ActionButton>
      </Group>
      <DataTable
        label="deliveries"
        list={list}
        query={deliveries}
        columns={COLUMNS}
        onOpen={drawer.open}
        filters={
          <Filter list={list} name="status" label="Status" all="Any status" choices={LABELS} />
        }
      />
      {drawer.row && (
        <SideDrawer title={drawer.row.type} onClose={drawer.close}>
          <OneDelivery id={id} delivery_id={drawer.row.id} />
        </SideDrawer>
      )}
    </Stack>
  );
}

function OneDelivery(which: { id: number; delivery_id: number }): ReactNode {
  const query = trpc.webhooks.delivery.useQuery(which);
  const resend = trpc.webhooks.resend.useMutation();
  return (
    <Loaded query={query}>
      {(delivery) => (
        <Stack>
          <Facts
            facts={{
              "Event id": delivery.event_id,
              Status: badgeOf(delivery),
              Tries: delivery.tries,
              ...(delivery.last_tried_at && {
                "Last try": (
                  <>
                    <Time iso={delivery.last_tried_at} />, for {delivery.duration_ms} ms
                  </>
                ),
              }),
              Reply: replyOf(delivery),
            }}
          />
          <ActionButton action={() => resend.mutateAsync(which)}>Send again</ActionButton>
          {delivery.reply && <Excerpt label="Start of the reply" text={delivery.reply} />}
          <Excerpt label="Body sent" text={JSON.stringify(JSON.parse(delivery.body), null, 2)} />
        </Stack>
      )}
    </Loaded>
  );
}

function Excerpt({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <div>
      <Text size="sm" fw={500} mb={4}>
        {label}
      </Text>
      <Code block className="wrap-anywhere" style={{ whiteSpace: "pre-wrap" }}>
        {text}
      </Code>
    </div>
  );
}
