import { Badge, Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { currentTexts, useTexts } from "../language/current.ts";
import { formatTime } from "../language/formats.ts";
import type { Outputs } from "../session/router-types.ts";

export type Way = Outputs["users"]["mySignInMethods"]["data"][number];

/** Such as "Passkey (Work laptop)". */
export function wayName({ kind, name }: Way): string {
  const label = currentTexts().find(`ways.${kind}`) ?? kind;
  return name ? `${label} (${name})` : label;
}

/** The ways to sign in to one account. */
export function WayList({
  ways,
  action,
}: {
  ways: Way[];
  action: (way: Way) => ReactNode;
}): ReactNode {
  const { t, language } = useTexts();
  return (
    <Stack component="ul" gap="sm" m={0} p={0}>
      {ways.map((way) => (
        <Group component="li" key={`${way.kind} ${way.id}`} justify="space-between" wrap="nowrap">
          <div className="wrap-anywhere">
            <Group gap="xs">
              <Text size="sm" fw={500}>
                {wayName(way)}
              </Text>
              {!way.is_usable && <Badge color="gray">{t("waysIn.unusable")}</Badge>}
            </Group>
            {way.last_used_at && (
              <Text size="xs" c="dimmed">
                {t("devices.lastUsed", { time: formatTime(language, way.last_used_at) })}
              </Text>
            )}
          </div>
          {action(way)}
        </Group>
      ))}
    </Stack>
  );
}
