import { Badge, Group, Stack, Text } from "@mantine/core";
import { keepPreviousData } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { ConfirmButton, formatTime, Loaded, Pager, Section } from "../../index.ts";
import { ScopeList } from "./scope-list.tsx";
import { useTexts } from "./texts.ts";
import { type Outputs, trpc } from "./trpc.ts";

export default function ConnectedApps(): ReactNode {
  const { t } = useTexts();
  const [page, setPage] = useState(1);
  const apps = trpc.oauth.connectedApps.list.useQuery(
    { page },
    { placeholderData: keepPreviousData },
  );
  // Most installations have no OAuth client, and their customers need not wonder what one is.
  if (!apps.error && !apps.data?.total) return null;

  return (
    <Section title={t("oauth.apps.title")} about={t("oauth.apps.about")}>
      <Loaded query={apps}>
        {(list) => (
          <>
            <Stack component="ul" m={0} p={0}>
              {list.data.map((app) => (
                <ConnectedApp key={app.id} app={app} onRemoved={() => setPage(1)} />
              ))}
            </Stack>
            <Pager page={list} onChange={setPage} />
          </>
        )}
      </Loaded>
    </Section>
  );
}

interface Props {
  app: Outputs["connectedApps"]["list"]["data"][number];
  onRemoved: () => void;
}

function ConnectedApp({ app, onRemoved }: Props): ReactNode {
  const { t, language } = useTexts();
  const remove = trpc.oauth.connectedApps.delete.useMutation({ onSuccess: onRemoved });
  const client = app.client_name;
  const facts = [
    app.host,
    t("oauth.apps.since", { time: formatTime(language, app.created_at, true) }),
    app.last_used_at && t("devices.lastUsed", { time: formatTime(language, app.last_used_at) }),
  ];
  return (
    <Group component="li" justify="space-between" align="flex-start" wrap="nowrap">
      <div className="wrap-anywhere">
        <Group gap="xs">
          <Text size="sm" fw={500}>
            {client}
          </Text>
          {app.is_self_registered && <Badge color="gray">{t("oauth.apps.unchecked")}</Badge>}
        </Group>
        <Text size="xs" c="dimmed">
          {facts.filter(Boolean).join(" · ")}
        </Text>
        <ScopeList scopes={app.scopes} resources={app.resources} size="xs" spacing={0} mt={4} />
      </div>
      <ConfirmButton
        label={t("oauth.apps.remove")}
        aria-label={t("oauth.apps.removeOne", { client })}
        title={t("oauth.apps.removeTitle", { client })}
        size="xs"
        flex="none"
        onConfirm={() => remove.mutateAsync({ id: app.id })}
      >
        {t("oauth.apps.removeAbout")}
      </ConfirmButton>
    </Group>
  );
}
