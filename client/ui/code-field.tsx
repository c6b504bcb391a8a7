import { TextInput, type TextInputProps } from "@mantine/core";
import type { ReactNode } from "react";

export function CodeField(props: TextInputProps): ReactNode {
  return (
    <TextInput
      label="Code"
      description="From your authenticator app, or one of your recovery codes."
      autoComplete="one-time-code"
      autoCapitalize="none"
      spellCheck={false}
      {...props}
    />
  );
}
