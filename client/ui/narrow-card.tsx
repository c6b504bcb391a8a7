import { Card, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import { Brand, TabTitle } from "./brand.tsx";

interface Props {
  title: string;
  /** A line under the title. */
  about?: ReactNode;
  children: ReactNode;
  footer?: ReactNode;
}

/** A page that is one card, such as sign-in. */
export function NarrowCard({ title, about, children, footer }: Props): ReactNode {
  return (
    <Stack
      component="main"
      align="center"
      gap="lg"
      px="md"
      pt={{ base: "xl", xs: "min(10vh, 6rem)" }}
      pb="xl"
    >
      <TabTitle title={title} />
      <Brand size={32} />
      <Card w="100%" maw={420} padding={0} radius="lg" className="narrow-card">
        <Stack p={{ base: "lg", xs: "xl" }}>
          <Stack gap={4} mb={4} ta="center" className="wrap-anywhere">
            <Title order={1} fz="1.25rem">
              {title}
            </Title>
            {about && (
              <Text size="sm" c="dimmed">
                {about}
              </Text>
            )}
          </Stack>
          {children}
        </Stack>
        {footer && (
          <Text size="sm" c="dimmed" ta="center" p="md" className="narrow-card-footer">
            {footer}
          </Text>
        )}
      </Card>
    </Stack>
  );
}
