import { PasswordInput, type PasswordInputProps } from "@mantine/core";
import type { ReactNode } from "react";
import { useSession } from "../session/provider.tsx";

/** `isNew` asks password managers to suggest one, and states the rule. */
export function PasswordField({
  isNew,
  ...props
}: PasswordInputProps & { isNew?: boolean }): ReactNode {
  const { site } = useSession();
  return (
    <PasswordInput
      label="Password"
      autoComplete={isNew ? "new-password" : "current-password"}
      description={isNew && `At least ${site.password_min_length} characters.`}
      aria-invalid={Boolean(props.error)}
      visibilityToggleFocusable
      visibilityToggleButtonProps={{ "aria-label": "Show what is typed" }}
      {...props}
    />
  );
}
