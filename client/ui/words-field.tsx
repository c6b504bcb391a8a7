import { TextInput, type TextInputProps } from "@mantine/core";
import type { ReactNode } from "react";

/** A short list, typed as text with commas. */
export function WordsField(props: TextInputProps): ReactNode {
  return <TextInput description="Separate them with commas." autoCapitalize="none" {...props} />;
}

export function splitWords(text: string): string[] {
  return text
    .split(",")
    .map((word) => word.trim())
    .filter(Boolean);
}
