import { Code, Group } from "@mantine/core";
import type { ReactNode } from "react";
import { nameOf } from "../../../shared/index.ts";
import type { KeyWithOwner } from "../../../shared/modules/api-keys/schemas.ts";
import {
  Badges,
  type Column,
  DataTable,
  DialogButton,
  Page,
  Time,
  UserLink,
  useList,
} from "../../index.ts";
import { DeleteKey } from "./key-list.tsx";
import { NewServiceAccount } from "./new-service-account.tsx";
import { trpc } from "./trpc.ts";

const COLUMNS: Column<KeyWithOwner>[] = [
  {
    header: "Name",
    sort: "name",
    cell: ({ name, start }) => (
      <>
        <div>{name}</div>
        <Code style={{ whiteSpace: "nowrap" }}>{start}…</Code>
      </>
    ),
  },
  { header: "Owner", cell: (key) => <Owner {...key} /> },
  {
    header: "Roles",
    wideOnly: true,
    cell: ({ roles }) =>
      roles?.length ? <Badges labels={roles} /> : roles ? "None" : "The owner's",
  },
  {
    header: "Last used",
    sort: "last_used_at",
    wideOnly: true,
    cell: ({ last_used_at }) => (last_used_at ? <Time iso={last_used_at} /> : "Never"),
  },
  {
    header: "Expires",
    wideOnly: true,
    cell: ({ expires_at, is_expired }) =>
      is_expired ? "Expired" : expires_at ? <Time iso={expires_at} dateOnly /> : "Never",
  },
  { header: "Action", numeric: true, cell: (key) => <Delete {...key} /> },
];

export default function AdminPage(): ReactNode {
  const list = useList("name", "last_used_at");
  const keys = trpc.apiKeys.listAll.useQuery(list.input, list.options);
  const newAccount = (
    <DialogButton
      label="New service account"
      title="New service account"
      variant="filled"
      dialog={(close) => <NewServiceAccount close={close} />}
    />
  );
  return (
    <Page
      title="All API keys"
      about="To find a key that has leaked, search for its first ten characters."
      actions={newAccount}
    >
      <DataTable label="API keys" list={list} query={keys} columns={COLUMNS} />
    </Page>
  );
}

function Owner({ owner }: KeyWithOwner): ReactNode {
  const labels = (["service", "disabled"] as const).filter((label) => owner[label]);
  return (
    <Group gap={6}>
      <UserLink id={owner.id}>{nameOf(owner)}</UserLink>
      <Badges labels={labels} />
    </Group>
  );
}

function Delete(key: KeyWithOwner): ReactNode {
  return <DeleteKey apiKey={key} remove={trpc.apiKeys.deleteAny.useMutation().mutateAsync} />;
}
