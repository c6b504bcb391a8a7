import { Group } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { nameOf } from "../../../shared/index.ts";
import { isOwner } from "../../../shared/modules/organizations/rules.ts";
import type { OverseenOrganization } from "../../../shared/modules/organizations/schemas.ts";
import { ConfirmButton, DeleteButton, Loaded, Pager, SideDrawer, TextLink } from "../../index.ts";
import { Row, Rows } from "./row.tsx";
import { trpc } from "./trpc.ts";

interface Props {
  organization: OverseenOrganization;
  onClose(): void;
}

export function AdminDrawer({ organization: { id, name }, onClose }: Props): ReactNode {
  const [page, setPage] = useState(1);
  const query = trpc.organizations.admin.members.useQuery({ id, page, sort: "created_at" });
  const appoint = trpc.organizations.admin.appointOwner.useMutation();
  const remove = trpc.organizations.admin.delete.useMutation({ onSuccess: onClose });

  return (
    <SideDrawer title={name} onClose={onClose}>
      <Loaded query={query}>
        {(members) => (
          <>
            <Rows>
              {members.data.map((member) => (
                <Row
                  key={member.user_id}
                  name={<TextLink to={`/admin/users/${member.user_id}`}>{nameOf(member)}</TextLink>}
                  roles={member.roles}
                >
                  {!isOwner(member.roles) && (
                    <ConfirmButton
                      label="Make owner"
                      title={`Make ${nameOf(member)} an owner?`}
                      size="xs"
                      harmless
                      onConfirm={() => appoint.mutateAsync({ id, user_id: member.user_id })}
                    >
                      They can then remove anyone, and delete the organisation.
                    </ConfirmButton>
                  )}
                </Row>
              ))}
            </Rows>
            <Pager page={members} onChange={setPage} />
          </>
        )}
      </Loaded>
      <Group>
        <DeleteButton
          label="Delete organisation"
          what="this organisation"
          onConfirm={() => remove.mutateAsync({ id })}
        >
          All its data is deleted, for every member. This cannot be undone.
        </DeleteButton>
      </Group>
    </SideDrawer>
  );
}
