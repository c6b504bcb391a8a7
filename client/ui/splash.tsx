import { Loader, Stack, Text, VisuallyHidden } from "@mantine/core";
import type { ReactNode } from "react";
import { useTexts } from "../language/current.ts";

/** Shown until it is known whether anyone is signed in, so that the sign-in page never flashes. */
export function Splash({ isRetrying }: { isRetrying?: boolean }): ReactNode {
  const { t } = useTexts();
  return (
    <Stack component="main" h="100dvh" align="center" justify="center">
      <VisuallyHidden component="h1">{t("common.loading")}</VisuallyHidden>
      <Loader size="sm" />
      <Text role="status" size="sm" c="dimmed">
        {isRetrying && t("states.retrying")}
      </Text>
    </Stack>
  );
}
