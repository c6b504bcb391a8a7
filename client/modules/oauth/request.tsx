import { Button } from "@mantine/core";
import type { ReactNode } from "react";
import { useSearchParams } from "react-router";
import { failureOf, NarrowCard, Notice, PATHS, Splash, TextLink } from "../../index.ts";
import { useTexts } from "./texts.ts";

/** For the query that reads a request. Answering spends the request, so asking again would fail. */
export const READ_ONCE = { staleTime: "static" } as const;

/** The token with which the server sent the browser to this page. */
export function useRequest(): string {
  return useSearchParams()[0].get("request") ?? "";
}

/** Stands in for a page whose request is still loading, or cannot be read. */
export function NoRequest({ error, refetch }: { error: unknown; refetch(): unknown }): ReactNode {
  const { t } = useTexts();
  if (!error) return <Splash />;
  const { code, message } = failureOf(error);
  const isSpent = code === "oauth_request_expired" || code === "invalid_input";
  return (
    <NarrowCard
      title={t("oauth.request.failed")}
      footer={<TextLink to={PATHS.home}>{t("states.goHome")}</TextLink>}
    >
      <Notice tone="error">{isSpent ? t("errors.oauth_request_expired") : message}</Notice>
      {!isSpent && <Button onClick={() => refetch()}>{t("common.tryAgain")}</Button>}
    </NarrowCard>
  );
}
