import { Badge, Button, Code } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { type Column, DataTable, Filter, Page, Time, useDrawer, useList } from "../../index.ts";
import { ClientDrawer } from "./client-drawer.tsx";
import type { Client } from "./client-values.ts";
import { type Credentials, CredentialsDialog } from "./credentials-dialog.tsx";
import { StrangerDrawer } from "./stranger-drawer.tsx";
import { trpc } from "./trpc.ts";

const SOURCES: Record<Client["source"], string> = {
  admin: "An admin",
  registered: "Itself",
  document: "Its own URL",
};

const COLUMNS: Column<Client>[] = [
  { header: "Name", sort: "client_name", cell: (client) => client.client_name },
  { header: "Client ID", wideOnly: true, cell: (client) => <Code>{client.client_id}</Code> },
  {
    header: "Added by",
    cell: ({ source }) => (
      <Badge color={source === "admin" ? "gray" : "yellow"}>{SOURCES[source]}</Badge>
    ),
  },
  {
    header: "Last used",
    wideOnly: true,
    cell: ({ last_used_at }) => (last_used_at ? <Time iso={last_used_at} dateOnly /> : "Never"),
  },
];

export default function ClientsPage(): ReactNode {
  const list = useList("client_name");
  const source = list.filter("source", ["admin", "registered", "document"]);
  const clients = trpc.oauth.clients.list.useQuery({ ...list.input, source }, list.options);
  const { isOpen, row, open, close } = useDrawer<Client>();
  const [credentials, setCredentials] = useState<Credentials>();

  return (
    <Page
      title="OAuth clients"
      about="Apps that sign people in here with OpenID Connect, or call an API with OAuth."
      actions={<Button onClick={() => open()}>New client</Button>}
    >
      <DataTable
        label="clients"
        list={list}
        query={clients}
        columns={COLUMNS}
        onOpen={open}
        filters={
          <Filter
            list={list}
            name="source"
            label="Filter by who added it"
            all="Added by anyone"
            choices={SOURCES}
          />
        }
      />
      {isOpen &&
        (row && row.source !== "admin" ? (
          <StrangerDrawer client={row} onClose={close} />
        ) : (
          <ClientDrawer client={row} onClose={close} onCredentials={setCredentials} />
        ))}
      {credentials && (
        <CredentialsDialog {...credentials} onClose={() => setCredentials(undefined)} />
      )}
    </Page>
  );
}
