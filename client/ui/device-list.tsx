import { Badge, Group, Stack, Text } from "@mantine/core";
import Bowser from "bowser";
import type { ReactNode } from "react";
import type { Page } from "../../shared/paging.ts";
import type { Session } from "../../shared/sessions.ts";
import { Pager } from "./list-view.tsx";
import { Empty, Loaded, type Query } from "./states.tsx";
import { Time } from "./time.tsx";

export function deviceName({ user_agent }: Session): string {
  if (!user_agent) return "Unknown device";
  const { browser, os } = Bowser.parse(user_agent);
  return browser.name && os.name ? `${browser.name} on ${os.name}` : user_agent.slice(0, 60);
}

interface Props {
  query: Query<Page<Session>>;
  onPage: (number: number) => void;
  action?: (device: Session) => ReactNode;
}

export function DeviceList({ query, onPage, action }: Props): ReactNode {
  return (
    <Loaded query={query}>
      {(page) => (
        <>
          {page.total === 0 && <Empty>Not signed in anywhere.</Empty>}
          <Stack component="ul" gap="sm" m={0} p={0}>
            {page.data.map((device) => (
              <Group component="li" key={device.id} justify="space-between" wrap="nowrap">
                <div className="wrap-anywhere">
                  <Group gap="xs">
                    <Text size="sm" fw={500}>
                      {deviceName(device)}
                    </Text>
                    {device.current && <Badge>This device</Badge>}
                  </Group>
                  <Text size="xs" c="dimmed">
                    {device.address} · last used <Time iso={device.last_used_at} />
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
