import { Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { RoleBadges } from "./roles.tsx";

interface RowProps {
  name: ReactNode;
  detail?: string | null | false;
  roles: string[];
  /** Its buttons, which move below the name on a phone. */
  children?: ReactNode;
}

export function Rows({ children }: { children: ReactNode }): ReactNode {
  return (
    <Stack component="ul" className="ruled-list" gap="sm" m={0} p={0}>
      {children}
    </Stack>
  );
}

export function Row({ name, detail, roles, children }: RowProps): ReactNode {
  return (
    <Group component="li" justify="space-between" gap="xs">
      <div className="wrap-anywhere">
        <Group gap="xs">
          <Text size="sm" fw={500}>
            {name}
          </Text>
          <RoleBadges roles={roles} />
        </Group>
        {detail && (
          <Text size="sm" c="dimmed">
            {detail}
          </Text>
        )}
      </div>
      <Group gap="xs">{children}</Group>
    </Group>
  );
}
