import { Group, Text } from "@mantine/core";
import { type Context, createContext, type ReactNode, use } from "react";
import type { Site } from "../../shared/site.ts";
import { NAME_IN_TITLE } from "../language/current.ts";
import ownLogo from "./logo.svg";

/** Apart from the session, because the page that reports a crash has none. */
export const BrandContext: Context<Site | null> = createContext<Site | null>(null);

export function Brand({ size = 28 }: { size?: number }): ReactNode {
  const site = use(BrandContext);
  // An operator who has a name and no logo is better served by none than by ours.
  const logo = site?.logo ?? (site?.is_branded === false ? ownLogo : undefined);
  return (
    <Group gap="xs" wrap="nowrap" miw={0} maw="100%">
      {logo && <img src={logo} alt="" height={size} className="logo" />}
      <Text fw={650} fz={size * 0.6} truncate>
        {site?.name ?? NAME_IN_TITLE}
      </Text>
    </Group>
  );
}

/** The name of the browser's tab. */
export function TabTitle({ title }: { title: string }): ReactNode {
  return <title>{`${title} · ${use(BrandContext)?.name ?? NAME_IN_TITLE}`}</title>;
}
