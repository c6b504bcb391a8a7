import { Button } from "@mantine/core";
import { useClipboard } from "@mantine/hooks";
import type { ReactNode } from "react";
import { useTexts } from "../language/current.ts";

export function CopyButton({ text }: { text: string }): ReactNode {
  const { t } = useTexts();
  const { copy, copied, error } = useClipboard();
  return (
    <Button variant="default" size="xs" aria-live="polite" onClick={() => copy(text)}>
      {error ? t("common.copyByHand") : copied ? t("common.copied") : t("common.copy")}
    </Button>
  );
}
