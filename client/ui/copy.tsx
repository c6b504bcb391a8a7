import { Button } from "@mantine/core";
import { useClipboard } from "@mantine/hooks";
import type { ReactNode } from "react";

export function CopyButton({ text }: { text: string }): ReactNode {
  const { copy, copied, error } = useClipboard();
  return (
    <Button variant="default" size="xs" aria-live="polite" onClick={() => copy(text)}>
      {error ? "Select it to copy" : copied ? "Copied" : "Copy"}
    </Button>
  );
}
