import { Stack, Text } from "@mantine/core";
import { type ReactNode, useEffect } from "react";
import { ActionButton, type ConfirmationProps, useSession } from "../../index.ts";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";
import { useHeldConfirmation } from "./use-held-confirmation.ts";

export default function ConfirmationOption({ ways, onConfirmed }: ConfirmationProps): ReactNode {
  return ways.includes("provider") && <Choices onConfirmed={onConfirmed} />;
}

function Choices({ onConfirmed }: Pick<ConfirmationProps, "onConfirmed">): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const links = trpc.providers.list.useQuery().data?.data.filter((link) => link.is_usable) ?? [];
  const held = useHeldConfirmation();
  useEffect(() => {
    if (held) onConfirmed(held);
  }, [held, onConfirmed]);
  if (held !== null) return null;

  const labels = new Map(links.map(({ provider, label }) => [provider, label]));
  return (
    <Stack gap="xs">
      {[...labels].map(([provider, label]) => (
        <ActionButton key={provider} action={() => session.confirmWithProvider({ provider })}>
          {t("providers.confirmWith", { provider: label })}
        </ActionButton>
      ))}
      <Text size="xs" c="dimmed">
        {t("providers.confirmLeaves")}
      </Text>
    </Stack>
  );
}
