import { type ReactNode, useEffect, useState } from "react";
import {
  ActionButton,
  type Failure,
  failureOf,
  Notice,
  type SignInOptionProps,
  useSession,
} from "../../index.ts";
import { useTexts } from "./texts.ts";
import { useIsUsable } from "./use-is-usable.ts";

/** Autofill starts unasked, so what may go wrong before a passkey is picked is no news to anyone. */
const UNSAID = /^(passkey_cancelled|passkey_unavailable|unreachable|unavailable|rate_limited)$/;

export default function SignInButton({ attempt }: SignInOptionProps): ReactNode {
  const { t } = useTexts();
  const { session, site } = useSession();
  const isUsable = useIsUsable();
  const [isPrompting, setIsPrompting] = useState(false);
  const [failure, setFailure] = useState<Failure>();
  // The field that offers passkeys is the password form's.
  const autofills = isUsable && !isPrompting && site.sign_in_methods.includes("password");

  useEffect(() => {
    if (!autofills) return;
    const stop = new AbortController();
    attempt(session.signInWithPasskey({ autofill: true, signal: stop.signal })).catch((error) => {
      const found = failureOf(error);
      if (!UNSAID.test(found.code)) setFailure(found);
    });
    return () => stop.abort();
  }, [autofills, attempt, session]);

  function prompt(): Promise<void> {
    setFailure(undefined);
    setIsPrompting(true);
    return attempt(session.signInWithPasskey()).finally(() => setIsPrompting(false));
  }

  if (!isUsable) {
    const isOnlyWay = site.sign_in_methods.length === 1;
    return isOnlyWay && <Notice tone="info">{t("passkeys.notHere")}</Notice>;
  }
  return (
    <>
      <ActionButton action={prompt}>{t("passkeys.signIn")}</ActionButton>
      {failure && <Notice tone="error">{failure.message}</Notice>}
    </>
  );
}
