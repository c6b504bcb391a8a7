import { Button } from "@mantine/core";
import type { ReactNode } from "react";
import type { Outputs } from "../../session/router-types.ts";
import { trpc } from "../../session/trpc.ts";
import { Badges } from "../../ui/badges.tsx";
import { type Column, DataTable } from "../../ui/data-table.tsx";
import { ConfirmButton } from "../../ui/dialog-button.tsx";
import { Page } from "../../ui/page.tsx";
import { Time } from "../../ui/time.tsx";
import { useDrawer } from "../../ui/use-drawer.ts";
import { useList } from "../../ui/use-list.ts";
import { InviteDrawer } from "./invite-drawer.tsx";

type Invitation = Outputs["users"]["invitations"]["data"][number];

const COLUMNS: Column<Invitation>[] = [
  { header: "Email", cell: ({ email }) => email },
  { header: "Roles", wideOnly: true, cell: ({ roles }) => <Badges labels={roles} /> },
  {
    header: "Sent",
    sort: "created_at",
    wideOnly: true,
    cell: ({ created_at }) => <Time iso={created_at} />,
  },
  { header: "Expires", wideOnly: true, cell: ({ expires_at }) => <Time iso={expires_at} /> },
  { header: "Action", numeric: true, cell: (invitation) => <Revoke {...invitation} /> },
];

export default function InvitationsPage(): ReactNode {
  const list = useList();
  const invitations = trpc.users.invitations.useQuery(list.input, list.options);
  const drawer = useDrawer();
  return (
    <Page
      title="Invitations"
      about="People who were invited, and have not accepted yet."
      actions={<Button onClick={() => drawer.open()}>Invite</Button>}
    >
      <DataTable label="open invitations" list={list} query={invitations} columns={COLUMNS} />
      {drawer.isOpen && <InviteDrawer onClose={drawer.close} />}
    </Page>
  );
}

function Revoke({ id, email }: Invitation): ReactNode {
  const revoke = trpc.users.revokeInvitation.useMutation();
  return (
    <ConfirmButton
      label="Revoke"
      aria-label={`Revoke the invitation of ${email}`}
      title={`Revoke the invitation of ${email}?`}
      size="xs"
      miw="max-content"
      onConfirm={() => revoke.mutateAsync({ id })}
    >
      Its link stops working. You can invite them again.
    </ConfirmButton>
  );
}
