import { Badge, Group, Stack, Text } from "@mantine/core";
import Bowser from "bowser";
import type { ReactNode } from "react";
import type { Page } from "../../shared/paging.ts";
import type { Session } from "../../shared/sessions.ts";
import { currentTexts, useTexts } from "../language/current.ts";
import { formatTime } from "../language/formats.ts";
import { Pager } from "./list-view.tsx";
import { Empty, Loaded, type Query } from "./states.tsx";

export function deviceName({ user_agent }: Session): string {
  const { t } = currentTexts();
  if (!user_agent) return t("devices.unknown");
  const { browser, os } = Bowser.parse(user_agent);
  if (!browser.name || !os.name) return user_agent.slice(0, 60);
  return t("devices.name", { browser: browser.name, system: os.name });
}

interface Props {
  query: Query<Page<Session>>;
  onPage: (number: number) => void;
  action?: (device: Session) => ReactNode;
}

export function DeviceList({ query, onPage, action }: Props): ReactNode {
  const { t, language } = useTexts();
  return (
    <Loaded query={query}>
      {(page) => (
        <>
          {page.total === 0 && <Empty>{t("devices.none")}</Empty>}
          <Stack component="ul" gap="sm" m={0} p={0}>
            {page.data.map((device) => (
              <Group component="li" key={device.id} justify="space-between" wrap="nowrap">
                <div className="wrap-anywhere">
                  <Group gap="xs">
                    <Text size="sm" fw={500}>
                      {deviceName(device)}
                    </Text>
                    {device.current && <Badge>{t("devices.current")}</Badge>}
                  </Group>
                  <Text size="xs" c="dimmed">
                    {device.address && `${device.address} · `}
                    {t("devices.lastUsed", { time: formatTime(language, device.last_used_at) })}
                  </Text>
                </div>
                {action?.(device)}
              </Group>
            ))}
          </Stack>
          <Pager page={page} onChange={onPage} />
        </>
      )}
    </Loaded>
  );
}
