import { Card, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import { Brand, TabTitle } from "./brand.tsx";

interface Props {
  title: string;
  children: ReactNode;
  footer?: ReactNode;
}

/** A page that is one card, such as sign-in. */
export function NarrowCard({ title, children, footer }: Props): ReactNode {
  return (
    <Stack component="main" align="center" gap="lg" px="md" pt="min(12vh, 7rem)" pb="xl">
      <TabTitle title={title} />
      <Brand />
      <Card w="100%" maw={400} padding="xl">
        <Stack>
          <Title order={1}>{title}</Title>
          {children}
        </Stack>
      </Card>
      {footer && (
        <Text size="sm" c="dimmed">
          {footer}
        </Text>
      )}
    </Stack>
  );
}
