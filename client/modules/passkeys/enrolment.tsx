import type { ReactNode } from "react";
import { ActionButton, type FactorProps, useSession } from "../../index.ts";
import { useTexts } from "./texts.ts";
import { useIsUsable } from "./use-is-usable.ts";

export default function Enrolment({ mfaToken, attempt }: FactorProps): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  if (!useIsUsable()) return null;
  return (
    <ActionButton action={() => attempt(session.enrollPasskey({ mfaToken }))}>
      {t("passkeys.create")}
    </ActionButton>
  );
}
