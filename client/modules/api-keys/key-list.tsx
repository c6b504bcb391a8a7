import { Badge, Code, Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { KEY_LIMITS } from "../../../shared/modules/api-keys/rules.ts";
import type { ApiKey } from "../../../shared/modules/api-keys/schemas.ts";
import { ConfirmButton, Empty, formatTime } from "../../index.ts";
import { useTexts } from "./texts.ts";

/** One page holds all the keys of an owner. */
export const ALL_KEYS: { limit: number } = { limit: KEY_LIMITS.perOwner };

type Remove = (which: { id: number }) => Promise<unknown>;

export function KeyList({ keys, remove }: { keys: ApiKey[]; remove: Remove }): ReactNode {
  const { t, language } = useTexts();
  if (keys.length === 0) return <Empty>{t("apiKeys.none")}</Empty>;

  function factsOf({ roles, expires_at, last_used_at }: ApiKey): string[] {
    return [
      roles?.length
        ? t("apiKeys.onlyRoles", { roles: roles.join(", ") })
        : t(roles ? "apiKeys.noRoles" : "apiKeys.allRoles"),
      expires_at
        ? t("apiKeys.expires", { time: formatTime(language, expires_at) })
        : t("apiKeys.lasting"),
      last_used_at
        ? t("apiKeys.lastUsed", { time: formatTime(language, last_used_at) })
        : t("apiKeys.unused"),
    ];
  }

  return (
    <Stack component="ul" className="ruled-list" gap="sm" m={0} p={0}>
      {keys.map((key) => (
        <Group component="li" key={key.id} justify="space-between" wrap="nowrap">
          <div className="wrap-anywhere">
            <Group gap="xs">
              <Text size="sm" fw={500}>
                <bdi>{key.name}</bdi>
              </Text>
              <Code>{key.start}…</Code>
              {key.is_expired && <Badge color="gray">{t("apiKeys.expired")}</Badge>}
            </Group>
            <Text size="xs" c="dimmed">
              {factsOf(key).join(" · ")}
            </Text>
          </div>
          <DeleteKey apiKey={key} remove={remove} />
        </Group>
      ))}
    </Stack>
  );
}

export function DeleteKey({
  apiKey: { id, name },
  remove,
}: {
  apiKey: ApiKey;
  remove: Remove;
}): ReactNode {
  const { t } = useTexts();
  return (
    <ConfirmButton
      label={t("apiKeys.delete")}
      aria-label={t("apiKeys.deleteOne", { name })}
      title={t("apiKeys.deleteTitle", { name })}
      size="xs"
      flex="none"
      miw="max-content"
      onConfirm={() => remove({ id })}
    >
      {t("apiKeys.deleteAbout")}
    </ConfirmButton>
  );
}
