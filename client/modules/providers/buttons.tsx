import { Button, Stack } from "@mantine/core";
import type { ReactNode } from "react";
import { useSession, useWayBack } from "../../index.ts";
import { useTexts } from "./texts.ts";
import { useProviders } from "./use-providers.ts";

export default function ProviderButtons(): ReactNode {
  const { t } = useTexts();
  const { inMail } = useWayBack();
  const query = new URLSearchParams(inMail ? { return: inMail } : {});
  // Someone who is signed in sees this page only when an app has asked for a new sign-in.
  if (useSession().user) query.set("prompt", "login");
  return (
    <Stack gap="xs">
      {useProviders().map(({ name, label, start_url }) => (
        <Button key={name} component="a" href={`${start_url}?${query}`} variant="default">
          {t("providers.continueWith", { provider: label })}
        </Button>
      ))}
    </Stack>
  );
}
