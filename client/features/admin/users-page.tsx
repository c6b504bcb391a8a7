import { Badge, Button } from "@mantine/core";
import type { ReactNode } from "react";
import type { User } from "../../../shared/users.ts";
import { trpc } from "../../session/trpc.ts";
import { Badges } from "../../ui/badges.tsx";
import { type Column, DataTable } from "../../ui/data-table.tsx";
import { Filter } from "../../ui/list-view.tsx";
import { Page } from "../../ui/page.tsx";
import { Time } from "../../ui/time.tsx";
import { useDrawer } from "../../ui/use-drawer.ts";
import { useList } from "../../ui/use-list.ts";
import { NewUserDrawer } from "./new-user-drawer.tsx";
import { UserDrawer } from "./user-drawer.tsx";

const COLUMNS: Column<User>[] = [
  { header: "Username", sort: "username", cell: (user) => user.username },
  { header: "Name", sort: "name", wideOnly: true, cell: (user) => user.name },
  { header: "Email", sort: "email", wideOnly: true, cell: (user) => user.email },
  { header: "Roles", cell: (user) => <Badges labels={user.roles} /> },
  {
    header: "Status",
    cell: ({ disabled }) => (
      <Badge color={disabled ? "red" : "green"}>{disabled ? "Disabled" : "Active"}</Badge>
    ),
  },
  {
    header: "Joined",
    sort: "created_at",
    wideOnly: true,
    cell: (user) => <Time iso={user.created_at} dateOnly />,
  },
];

export default function UsersPage(): ReactNode {
  const list = useList("username", "name", "email");
  const filters = { disabled: list.flag("disabled"), role: list.filter("role", ["admin"]) };
  const users = trpc.users.list.useQuery({ ...list.input, ...filters }, list.options);
  const drawer = useDrawer<User>();

  return (
    <Page title="Users" actions={<Button onClick={() => drawer.open()}>New user</Button>}>
      <DataTable
        label="users"
        list={list}
        query={users}
        columns={COLUMNS}
        onOpen={drawer.open}
        filters={
          <>
            <Filter
              list={list}
              name="role"
              label="Role"
              all="Any role"
              choices={{ admin: "Admins" }}
            />
            <Filter
              list={list}
              name="disabled"
              label="Status"
              all="Any status"
              choices={{ false: "Active", true: "Disabled" }}
            />
          </>
        }
      />
      {drawer.row && <UserDrawer user={drawer.row} onClose={drawer.close} />}
      {drawer.isOpen && !drawer.row && <NewUserDrawer onClose={drawer.close} />}
    </Page>
  );
}
