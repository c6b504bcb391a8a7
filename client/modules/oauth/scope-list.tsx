import { List, type ListProps } from "@mantine/core";
import type { ReactNode } from "react";
import { useTexts } from "./texts.ts";

const STANDARD = ["openid", "profile", "email", "roles", "offline_access"] as const;

interface Props extends ListProps {
  scopes: string[];
  resources: string[];
}

/** What an app may do, in plain words. An operator's own scopes go by their names. */
export function ScopeList({ scopes, resources, ...list }: Props): ReactNode {
  const { t } = useTexts();

  function describe(scope: string): string {
    const standard = STANDARD.find((name) => name === scope);
    return standard ? t(`oauth.scopes.${standard}`) : t("oauth.access.otherScope", { scope });
  }

  return (
    <List size="sm" spacing={4} className="wrap-anywhere" {...list}>
      {/* Every token says whose it is, whether or not the app asked for `openid`. */}
      {[...new Set(["openid", ...scopes])].map((scope) => (
        <List.Item key={scope}>{describe(scope)}</List.Item>
      ))}
      {resources.map((resource) => (
        <List.Item key={resource}>{t("oauth.access.resource", { resource })}</List.Item>
      ))}
    </List>
  );
}
