import { PasswordInput, type PasswordInputProps } from "@mantine/core";
import type { ReactNode } from "react";
import { useTexts } from "../language/current.ts";
import { useSession } from "../session/provider.tsx";

/** `isNew` asks password managers to suggest one, and states the rule. */
export function PasswordField({
  isNew,
  ...props
}: PasswordInputProps & { isNew?: boolean }): ReactNode {
  const { t } = useTexts();
  const { site } = useSession();
  return (
    <PasswordInput
      label={t("fields.password")}
      autoComplete={isNew ? "new-password" : "current-password"}
      description={isNew && t("fields.passwordRule", { limit: site.password_min_length })}
      aria-invalid={Boolean(props.error)}
      visibilityToggleFocusable
      visibilityToggleButtonProps={{ "aria-label": t("fields.reveal") }}
      {...props}
    />
  );
}
