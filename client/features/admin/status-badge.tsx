import { Badge } from "@mantine/core";
import type { ReactNode } from "react";

export function StatusBadge({ disabled }: { disabled: boolean }): ReactNode {
  return <Badge color={disabled ? "red" : "green"}>{disabled ? "Disabled" : "Active"}</Badge>;
}
