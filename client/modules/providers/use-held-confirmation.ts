import { useEffect, useState } from "react";
import { useSession } from "../../index.ts";

/** Takes up the confirmation that a visit to a provider left. Undefined until that is known. */
export function useHeldConfirmation(): string | null | undefined {
  const { session } = useSession();
  const [held, setHeld] = useState<string | null>();
  useEffect(() => {
    const { collectConfirmation, keepConfirmation } = session;
    void collectConfirmation()
      .catch(() => null)
      .then((confirmation) => {
        if (confirmation) keepConfirmation(confirmation);
        setHeld(confirmation);
      });
  }, [session]);
  return held;
}
