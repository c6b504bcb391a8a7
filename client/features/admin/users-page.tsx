import { Box, Button, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { useLocation, useNavigate } from "react-router";
import { nameOf } from "../../../shared/names.ts";
import type { User } from "../../../shared/users.ts";
import { PATHS } from "../../app/paths.ts";
import { trpc } from "../../session/trpc.ts";
import { Badges } from "../../ui/badges.tsx";
import { type Column, DataTable } from "../../ui/data-table.tsx";
import { Filter } from "../../ui/list-view.tsx";
import { Page } from "../../ui/page.tsx";
import { Time } from "../../ui/time.tsx";
import { useList } from "../../ui/use-list.ts";
import { InviteDrawer } from "./invite-drawer.tsx";
import { NewUserDrawer } from "./new-user-drawer.tsx";
import { StatusBadge } from "./status-badge.tsx";
import { UserLink } from "./user-link.tsx";

const COLUMNS: Column<User>[] = [
  { header: "Name", sort: "name", cell: (user) => <Name user={user} /> },
  {
    header: "Email",
    sort: "email",
    wideOnly: true,
    cell: (user) => <Line text={user.email} width="12rem" />,
  },
  {
    header: "Username",
    sort: "username",
    wideOnly: true,
    cell: (user) => <Line text={user.username} width="6rem" />,
  },
  { header: "Roles", wideOnly: true, cell: (user) => <Badges labels={user.roles} /> },
  { header: "Status", cell: (user) => <StatusBadge user={user} /> },
  {
    header: "Last sign-in",
    sort: "last_sign_in_at",
    wideOnly: true,
    cell: (user) => <Day iso={user.last_sign_in_at} />,
  },
  {
    header: "Joined",
    sort: "created_at",
    wideOnly: true,
    cell: (user) => <Day iso={user.created_at} />,
  },
];

export default function UsersPage(): ReactNode {
  const list = useList("username", "name", "email", "last_sign_in_at");
  const roles = trpc.admin.roles.useQuery().data?.roles ?? [];
  const role = list.filter("role");
  const filters = { disabled: list.flag("disabled"), role };
  const users = trpc.users.list.useQuery({ ...list.input, ...filters }, list.options);
  const roleChoices = Object.fromEntries(roles.concat(role ?? []).map((name) => [name, name]));
  const [drawer, setDrawer] = useState<"invite" | "new">();
  const close = (): void => setDrawer(undefined);
  const navigate = useNavigate();

  const actions = (
    <>
      <Button variant="default" onClick={() => setDrawer("invite")}>
        Invite
      </Button>
      <Button onClick={() => setDrawer("new")}>New user</Button>
    </>
  );
  return (
    <Page title="Users" actions={actions}>
      <DataTable
        label="users"
        list={list}
        query={users}
        columns={COLUMNS}
        filters={
          <>
            <Filter list={list} name="role" label="Role" all="Any role" choices={roleChoices} />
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
      {drawer === "new" && <NewUserDrawer onClose={close} />}
      {drawer === "invite" && (
        <InviteDrawer onClose={close} onSent={() => navigate(PATHS.invitations)} />
      )}
    </Page>
  );
}

function Name({ user }: { user: User }): ReactNode {
  return (
    <Box miw="9rem">
      <UserLink id={user.id} listSearch={useLocation().search}>
        {nameOf(user)}
      </UserLink>
    </Box>
  );
}

/** Cut short, so that the name has room. */
function Line({ text, width }: { text: string | null; width: string }): ReactNode {
  return (
    <Text inherit c="dimmed" truncate maw={width} title={text ?? undefined}>
      {text}
    </Text>
  );
}

function Day({ iso }: { iso: string | null }): ReactNode {
  return (
    <Text inherit c={iso ? undefined : "dimmed"} textWrap="nowrap">
      {iso ? <Time iso={iso} dateOnly /> : "None"}
    </Text>
  );
}
