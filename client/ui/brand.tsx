import { Group, Text } from "@mantine/core";
import type { ReactNode } from "react";
import logo from "./logo.svg";

export const APP_NAME = "Gatehouse";

export function Brand(): ReactNode {
  return (
    <Group gap="xs" wrap="nowrap">
      <img src={logo} alt="" width={28} height={28} />
      <Text fw={650}>{APP_NAME}</Text>
    </Group>
  );
}

/** The name of the browser's tab. */
export function TabTitle({ title }: { title: string }): ReactNode {
  return <title>{`${title} · ${APP_NAME}`}</title>;
}
