import { lazy, type ReactNode, useState } from "react";
import { type Failure, failureOf } from "../session/failure.ts";

const SecondStep = lazy(() => import("./second-step.tsx"));

export interface SignInFlow {
  /** While there is one, the page shows it in place of its own card. */
  step: ReactNode;
  /** Shows a card as the next step. `null` goes back to the page. */
  show(step: ReactNode): void;
  /**
   * Waits for a request that signs in. If a second factor is wanted, it shows that step and resolves.
   * Any other failure is thrown, for the form or button that made the request to show.
   */
  attempt(request: Promise<unknown>): Promise<void>;
}

export type Steps = Omit<SignInFlow, "step">;

/** The steps that follow a sign-in by any method. `show` and `attempt` never change. */
export function useSignInFlow(): SignInFlow {
  const [step, show] = useState<ReactNode>(null);
  const [steps] = useState<Steps>(() => ({
    show,
    async attempt(request) {
      try {
        await request;
      } catch (error) {
        const next = stepAfter(failureOf(error), steps);
        if (!next) throw error;
        show(next);
      }
    },
  }));
  return { step, ...steps };
}

function stepAfter({ code, mfaToken, factors = [] }: Failure, steps: Steps): ReactNode {
  if (!mfaToken || code !== "mfa_required") return null;
  return <SecondStep key={mfaToken} mfaToken={mfaToken} factors={factors} {...steps} />;
}
