import { Badge, Group } from "@mantine/core";
import type { ReactNode } from "react";

export function Badges({ labels }: { labels: readonly string[] }): ReactNode {
  return (
    <Group gap={4}>
      {labels.map((label) => (
        <Badge key={label} color="gray">
          {label}
        </Badge>
      ))}
    </Group>
  );
}
