import type { ReactNode } from "react";
import type { Webhook } from "../../../shared/modules/webhooks/schemas.ts";
import { Badges, type Column, DataTable, DialogButton, Page, Time, useList } from "../../index.ts";
import { StateBadge, WebhookLink } from "./health.tsx";
import { ShownOnce } from "./secret.tsx";
import { trpc } from "./trpc.ts";
import { WebhookForm } from "./webhook-form.tsx";

const COLUMNS: Column<Webhook>[] = [
  { header: "Webhook", cell: (webhook) => <WebhookLink webhook={webhook} /> },
  {
    header: "Events",
    wideOnly: true,
    cell: ({ events }) => (events ? <Badges labels={events} /> : "All"),
  },
  {
    header: "Added",
    sort: "created_at",
    wideOnly: true,
    cell: ({ created_at }) => <Time iso={created_at} dateOnly />,
  },
  { header: "State", cell: (webhook) => <StateBadge {...webhook} /> },
];

export default function ListPage(): ReactNode {
  const list = useList();
  const webhooks = trpc.webhooks.list.useQuery(list.input, list.options);
  const add = (
    <DialogButton
      label="New webhook"
      title="New webhook"
      variant="filled"
      dialog={(close) => <NewWebhook close={close} />}
    />
  );
  return (
    <Page
      title="Webhooks"
      about="Tell your own servers of sign-ups and other events."
      actions={add}
    >
      <DataTable label="webhooks" list={list} query={webhooks} columns={COLUMNS} />
    </Page>
  );
}

function NewWebhook({ close }: { close: () => void }): ReactNode {
  const create = trpc.webhooks.create.useMutation({ gcTime: 0 });
  if (create.data) return <ShownOnce secret={create.data.secret} close={close} />;
  return <WebhookForm label="Add webhook" close={close} onSubmit={create.mutateAsync} />;
}
