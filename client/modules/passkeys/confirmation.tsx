import type { ReactNode } from "react";
import { ActionButton, type ConfirmationProps, useSession } from "../../index.ts";
import { useTexts } from "./texts.ts";
import { useIsUsable } from "./use-is-usable.ts";

export default function Confirmation({ ways, onConfirmed }: ConfirmationProps): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  if (!useIsUsable() || !ways.includes("passkey")) return null;
  const confirm = async (): Promise<void> =>
    onConfirmed(await session.confirm(await session.getPasskeyProof()));
  return <ActionButton action={confirm}>{t("passkeys.use")}</ActionButton>;
}
