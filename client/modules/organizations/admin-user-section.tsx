import { Button, Group } from "@mantine/core";
import type { ReactNode } from "react";
import { ORGANIZATION_LIMITS } from "../../../shared/modules/organizations/rules.ts";
import type { OverseenOrganization } from "../../../shared/modules/organizations/schemas.ts";
import { Section, type SectionProps, useDrawer } from "../../index.ts";
import { AdminDrawer } from "./admin-drawer.tsx";
import { trpc } from "./trpc.ts";

export default function AdminUserSection({ user }: SectionProps): ReactNode {
  const limit = ORGANIZATION_LIMITS.membershipsPerUser;
  const { data } = trpc.organizations.admin.list.useQuery({
    user_id: user.id,
    sort: "name",
    limit,
  });
  const drawer = useDrawer<OverseenOrganization>();
  if (!data?.total) return null;
  return (
    <Section
      title="Organisations"
      about="An only owner cannot be deleted. First make another member an owner, or delete the organisation."
    >
      <Group gap="xs">
        {data.data.map((organization) => (
          <Button
            key={organization.id}
            variant="default"
            size="xs"
            onClick={() => drawer.open(organization)}
          >
            {organization.name}
          </Button>
        ))}
      </Group>
      {drawer.row && <AdminDrawer organization={drawer.row} onClose={drawer.close} />}
    </Section>
  );
}
