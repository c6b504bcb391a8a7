import { NavLink, ScrollArea, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { NavLink as RouterLink } from "react-router";
import { useSession } from "../session/provider.tsx";
import { BASE_PATH } from "./base.ts";
import { PATHS } from "./paths.ts";
import { useFeatures } from "./use-features.ts";

interface Destination {
  label: string;
  path: string;
}

const OWN: Destination[] = [
  { label: "Home", path: PATHS.home },
  { label: "Account", path: PATHS.account },
];

const ADMIN: Destination[] = [
  { label: "Overview", path: PATHS.overview },
  { label: "Users", path: PATHS.users },
  { label: "Invitations", path: PATHS.invitations },
  { label: "Audit log", path: PATHS.audit },
  { label: "Mail", path: PATHS.mail },
  { label: "Signing keys", path: PATHS.keys },
];

export function Navigation({ onChoose }: { onChoose: () => void }): ReactNode {
  const { user, isAdmin } = useSession();
  const features = useFeatures().filter(({ isPublic }) => user || isPublic);

  const section = (heading: string | undefined, destinations: Destination[]): ReactNode => (
    <>
      {heading && destinations.length > 0 && (
        <Text size="xs" fw={600} c="dimmed" px="sm" mt="md" mb={4}>
          {heading}
        </Text>
      )}
      {destinations.map(({ label, path }) => (
        <NavLink
          key={path}
          component={RouterLink}
          to={path}
          end={path === PATHS.overview}
          label={label}
          onClick={onChoose}
          bdrs="md"
        />
      ))}
    </>
  );

  return (
    <ScrollArea>
      {user && section(undefined, OWN)}
      {section("Features", features)}
      {isAdmin && section("Administration", ADMIN)}
      <NavLink href={`${BASE_PATH}/swagger`} label="API reference" c="dimmed" mt="md" bdrs="md" />
    </ScrollArea>
  );
}
