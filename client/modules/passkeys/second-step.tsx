import type { ReactNode } from "react";
import { ActionButton, type FactorProps, Notice, useSession } from "../../index.ts";
import { useTexts } from "./texts.ts";
import { useIsUsable } from "./use-is-usable.ts";

/** A passkey is a whole sign-in, so the first step's token is not needed. */
export default function SecondStep({ attempt }: FactorProps): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  if (!useIsUsable()) return <Notice tone="info">{t("passkeys.notHere")}</Notice>;
  return (
    <ActionButton action={() => attempt(session.signInWithPasskey())}>
      {t("passkeys.use")}
    </ActionButton>
  );
}
