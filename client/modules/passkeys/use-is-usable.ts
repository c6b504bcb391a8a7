import type { PasskeyFacts } from "../../../shared/modules/passkeys/schemas.ts";
import { useModuleFacts } from "../../index.ts";

/** The pages may be open at another web address than PUBLIC_URL, where no passkey would be accepted. */
export function useIsUsable(): boolean {
  const { origins } = useModuleFacts<PasskeyFacts>("passkeys");
  return "PublicKeyCredential" in window && origins.includes(location.origin);
}
