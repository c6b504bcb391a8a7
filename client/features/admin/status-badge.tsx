import { Badge, Group } from "@mantine/core";
import type { ReactNode } from "react";
import type { User } from "../../../shared/users.ts";

export function StatusBadge({ user: { disabled, service } }: { user: User }): ReactNode {
  return (
    <Group gap={4}>
      <Badge color={disabled ? "red" : "green"}>{disabled ? "Disabled" : "Active"}</Badge>
      {service && <Badge color="gray">Service</Badge>}
    </Group>
  );
}
