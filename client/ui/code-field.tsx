import { TextInput, type TextInputProps } from "@mantine/core";
import type { ReactNode } from "react";
import { useTexts } from "../language/current.ts";

export function CodeField(props: TextInputProps): ReactNode {
  const { t } = useTexts();
  return (
    <TextInput
      label={t("fields.code")}
      description={t("fields.codeHint")}
      autoComplete="one-time-code"
      autoCapitalize="none"
      spellCheck={false}
      {...props}
    />
  );
}
