import { useFillings } from "../../plugs/slot.tsx";
import { useSession } from "../../session/provider.tsx";
import { usePasswordsAreOn } from "../../session/use-passwords.ts";

/** Open registration also needs a method that can make an account. */
export function useCanSignUp(): boolean {
  const { site } = useSession();
  const hasOptions = useFillings("signUp").length > 0;
  return (usePasswordsAreOn() || hasOptions) && site.registration === "open";
}
