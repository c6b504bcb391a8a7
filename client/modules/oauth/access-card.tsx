import { Button, Group, Stack, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { failureOf, NarrowCard, Notice } from "../../index.ts";
import { ScopeList } from "./scope-list.tsx";
import { SignedInAs } from "./signed-in-as.tsx";
import { useTexts } from "./texts.ts";
import type { Outputs } from "./trpc.ts";

interface Props {
  asked: Pick<Outputs["consent"]["get"], "app" | "scopes" | "resource">;
  decide: (allow: boolean) => Promise<unknown>;
  /** What the person should check before they answer. */
  children: ReactNode;
}

/** Asks whether an app may have access. Neither answer has the focus, so a stray key gives none. */
export function AccessCard({
  asked: { app, scopes, resource },
  decide,
  children,
}: Props): ReactNode {
  const { t } = useTexts();
  const { mutate, isPending, variables, error } = useMutation({ mutationFn: decide });
  const answer = (allow: boolean): ReactNode => (
    <Button
      variant={allow ? "filled" : "default"}
      loading={isPending && variables === allow}
      disabled={isPending && variables !== allow}
      onClick={() => mutate(allow)}
    >
      {t(allow ? "oauth.access.allow" : "oauth.access.deny")}
    </Button>
  );

  return (
    <NarrowCard
      title={t("oauth.access.title", { client: app.client_name })}
      footer={<SignedInAs />}
    >
      {app.is_self_registered && (
        <Notice tone="warning">
          {t("oauth.access.selfRegistered")}
          {app.host && ` ${t("oauth.access.publishedAt", { host: app.host })}`}
        </Notice>
      )}
      <Stack gap={6}>
        <Text size="sm" fw={500}>
          {t("oauth.access.willBeAble")}
        </Text>
        <ScopeList scopes={scopes} resources={resource ? [resource] : []} />
      </Stack>
      {children}
      {error && <Notice tone="error">{failureOf(error).message}</Notice>}
      <Group grow gap="xs">
        {answer(false)}
        {answer(true)}
      </Group>
    </NarrowCard>
  );
}
