import { Card, SimpleGrid, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { PATHS } from "../../../app/paths.ts";
import { Slot } from "../../../plugs/slot.tsx";
import { trpc } from "../../../session/trpc.ts";
import { Filter } from "../../../ui/list-view.tsx";
import { Page, Section } from "../../../ui/page.tsx";
import { Loaded } from "../../../ui/states.tsx";
import { TextLink } from "../../../ui/text-link.tsx";
import { useList } from "../../../ui/use-list.ts";
import { Activity } from "./activity.tsx";

const PERIODS = { "7": "Last 7 days", "90": "Last 90 days" };

export default function OverviewPage(): ReactNode {
  const list = useList();
  const days = Number(list.filter("days", Object.keys(PERIODS)) ?? 30);
  const overview = trpc.admin.overview.useQuery({ days }, list.options);
  const waiting = trpc.admin.mail.waiting.useQuery({ limit: 1 });
  const failed = trpc.admin.mail.failed.useQuery({ limit: 1 });
  const period = (
    <Filter list={list} name="days" label="Period" all="Last 30 days" choices={PERIODS} />
  );

  return (
    <Page title="Overview">
      <Slot name="overview" props={{}} />
      <Loaded query={overview}>
        {(totals) => (
          <>
            <SimpleGrid component="dl" m={0} cols={{ base: 2, md: 4 }}>
              <Figure label="Users" to={PATHS.users} count={totals.users} />
              <Figure label="Active sessions" count={totals.active_sessions} />
              <Figure label="Waiting mail" to={PATHS.mail} count={waiting.data?.total} />
              <Figure label="Failed mail" to={PATHS.mail} count={failed.data?.total} />
            </SimpleGrid>
            <Section title="Activity" about="By day, in UTC." actions={period}>
              <Activity days={totals.days} />
            </Section>
          </>
        )}
      </Loaded>
    </Page>
  );
}

interface FigureProps {
  label: string;
  count: number | undefined;
  to?: string;
}

function Figure({ label, count, to }: FigureProps): ReactNode {
  return (
    <Card padding="md">
      <Text component="dt" size="sm" c="dimmed">
        {to ? <TextLink to={to}>{label}</TextLink> : label}
      </Text>
      <Text component="dd" fz="1.625rem" fw={650}>
        {count?.toLocaleString() ?? "–"}
      </Text>
    </Card>
  );
}
