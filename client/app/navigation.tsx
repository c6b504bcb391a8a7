import { NavLink, ScrollArea, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { NavLink as RouterLink } from "react-router";
import { useTexts } from "../language/current.ts";
import { useModulePages } from "../plugs/use-modules.ts";
import { useSession } from "../session/provider.tsx";
import { BASE_PATH } from "./base.ts";
import { PATHS } from "./paths.ts";
import { useFeatures } from "./use-features.ts";

interface Destination {
  label: string;
  path: string;
}

const ADMIN: Destination[] = [
  { label: "Overview", path: PATHS.overview },
  { label: "Users", path: PATHS.users },
  { label: "Invitations", path: PATHS.invitations },
  { label: "Audit log", path: PATHS.audit },
  { label: "Mail", path: PATHS.mail },
  { label: "Signing keys", path: PATHS.keys },
];

function useOpenFeatures(): Destination[] {
  const { user } = useSession();
  return useFeatures().filter(({ isPublic }) => user || isPublic);
}

function useModuleDestinations(wanted: "customer" | "admin"): Destination[] {
  const { find } = useTexts();
  const { user } = useSession();
  return useModulePages().flatMap(({ kind, path, label, labelKey, isListed, facts }) => {
    if (kind !== wanted || !label || !user || isListed?.(user, facts) === false) return [];
    return [{ path, label: (labelKey && find(labelKey)) ?? label }];
  });
}

/** A customer whose only page is their account needs no menu. */
export function useHasNavigation(): boolean {
  const { isCustomer } = useSession();
  const destinations = [...useOpenFeatures(), ...useModuleDestinations("customer")];
  return destinations.length > 0 || !isCustomer;
}

export function Navigation({ onChoose }: { onChoose: () => void }): ReactNode {
  const { t } = useTexts();
  const { user, isAdmin, isCustomer } = useSession();
  const features = useOpenFeatures();
  const own = useModuleDestinations("customer");
  const administration = [...ADMIN, ...useModuleDestinations("admin")];
  const home = { label: t("shell.home"), path: PATHS.home };
  const account = { label: t("shell.account"), path: PATHS.account };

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
      {user && section(undefined, isCustomer ? [account, ...own] : [home, account, ...own])}
      {section(t("shell.features"), features)}
      {isAdmin && section(t("shell.administration"), administration)}
      {!isCustomer && (
        <NavLink
          href={`${BASE_PATH}/swagger`}
          label={t("shell.apiReference")}
          c="dimmed"
          mt="md"
          bdrs="md"
        />
      )}
    </ScrollArea>
  );
}
