import { Card, Group, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import { TabTitle } from "./brand.tsx";

interface Props {
  title: string;
  about?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Page({ children, ...heading }: Props): ReactNode {
  return (
    <Stack gap="lg">
      <TabTitle title={heading.title} />
      <Heading order={1} {...heading} />
      {children}
    </Stack>
  );
}

export function Section({ children, ...heading }: Props): ReactNode {
  return (
    <Card component="section" aria-label={heading.title}>
      <Stack>
        <Heading order={2} {...heading} />
        {children}
      </Stack>
    </Card>
  );
}

function Heading({
  order,
  title,
  about,
  actions,
}: Omit<Props, "children"> & { order: 1 | 2 }): ReactNode {
  return (
    <Group justify="space-between" align="flex-start">
      <div className="wrap-anywhere">
        <Title order={order}>{title}</Title>
        {about && (
          <Text size="sm" c="dimmed" mt={2}>
            {about}
          </Text>
        )}
      </div>
      {actions && <Group gap="xs">{actions}</Group>}
    </Group>
  );
}
