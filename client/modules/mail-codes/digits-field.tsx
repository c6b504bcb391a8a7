import type { TextInputProps } from "@mantine/core";
import type { ReactNode } from "react";
import { CodeField } from "../../index.ts";
import { useTexts } from "./texts.ts";

export function DigitsField(props: TextInputProps): ReactNode {
  const { t } = useTexts();
  return (
    <CodeField
      label={t("mailCodes.code")}
      inputMode="numeric"
      classNames={{ input: "code-entry" }}
      autoFocus
      {...props}
    />
  );
}
