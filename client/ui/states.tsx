import { Button, Center, Loader, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import { PATHS } from "../app/paths.ts";
import { useTexts } from "../language/current.ts";
import { failureOf } from "../session/failure.ts";
import { TabTitle } from "./brand.tsx";
import { Notice } from "./notice.tsx";
import { TextLink } from "./text-link.tsx";

export function Loading(): ReactNode {
  const { t } = useTexts();
  return (
    <Center py="xl" role="status" aria-label={t("common.loading")}>
      <Loader size="sm" />
    </Center>
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text role="status" size="sm" c="dimmed" ta="center" py="xl">
      {children}
    </Text>
  );
}

export function NotFound(): ReactNode {
  const { t } = useTexts();
  return <DeadEnd title={t("states.notFound")}>{t("states.notFoundWhy")}</DeadEnd>;
}

export function Forbidden(): ReactNode {
  const { t } = useTexts();
  return <DeadEnd title={t("states.forbidden")}>{t("states.forbiddenWhy")}</DeadEnd>;
}

function DeadEnd({ title, children }: { title: string; children: string }): ReactNode {
  const { t } = useTexts();
  return (
    <Stack align="center" gap="xs" py="4rem">
      <TabTitle title={title} />
      <Title order={1}>{title}</Title>
      <Text c="dimmed" ta="center">
        {children}
      </Text>
      <TextLink to={PATHS.home}>{t("states.goHome")}</TextLink>
    </Stack>
  );
}

export interface Query<Data> {
  data: Data | undefined;
  error: unknown;
  refetch(): unknown;
}

interface LoadedProps<Result extends Query<unknown>> {
  query: Result;
  children: (data: NonNullable<Result["data"]>) => ReactNode;
}

/** Shows a query's data, or the state that it is in instead. */
export function Loaded<Result extends Query<unknown>>({
  query,
  children,
}: LoadedProps<Result>): ReactNode {
  const { t } = useTexts();
  const failure = query.error ? failureOf(query.error) : undefined;
  if (failure?.code === "not_found") return <NotFound />;
  if (failure?.code === "forbidden") return <Forbidden />;
  if (query.data === undefined && !failure) return <Loading />;
  return (
    <>
      {failure && (
        <Notice tone="error">
          {failure.message}{" "}
          <Button variant="default" size="compact-xs" onClick={() => query.refetch()}>
            {t("common.tryAgain")}
          </Button>
        </Notice>
      )}
      {query.data != null && children(query.data)}
    </>
  );
}
