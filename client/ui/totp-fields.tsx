import { Code, Stack, Text, type TextInputProps } from "@mantine/core";
import type { ReactNode } from "react";
import { renderSVG } from "uqr";
import type { TotpSetup } from "../../shared/recovery.ts";
import { useTexts } from "../language/current.ts";
import { CodeField } from "./code-field.tsx";

/** The key for an authenticator app, and a field for the app's first code. */
export function TotpFields({ setup, ...field }: TextInputProps & { setup: TotpSetup }): ReactNode {
  const { t } = useTexts();
  const image = `data:image/svg+xml,${encodeURIComponent(renderSVG(setup.uri, { border: 4 }))}`;
  return (
    <>
      <Stack align="center" gap="xs">
        <Text size="sm">{t("twoStep.scan")}</Text>
        <img src={image} alt={t("twoStep.qrCode")} width={200} height={200} />
        <Code className="wrap-anywhere">{setup.secret}</Code>
      </Stack>
      <CodeField description={t("twoStep.firstCode")} inputMode="numeric" autoFocus {...field} />
    </>
  );
}
