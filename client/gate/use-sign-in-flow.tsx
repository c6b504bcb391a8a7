import { lazy, type ReactNode, useState } from "react";
import { failureOf } from "../session/failure.ts";
import type { Report } from "./request.ts";

const SecondStep = lazy(() => import("./second-step.tsx"));
const Enrolment = lazy(() => import("./enrolment.tsx"));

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

type Steps = Omit<SignInFlow, "step">;

type Refusal = Pick<Report, "code"> & Partial<Report>;

/**
 * The steps that follow a sign-in by any method, beginning with the one that a `report` asks for.
 * `show` and `attempt` never change.
 */
export function useSignInFlow(report?: Report): SignInFlow {
  // Undefined until a step has been shown or left.
  const [shown, show] = useState<ReactNode>();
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
  return { step: shown === undefined && report ? stepAfter(report, steps) : shown, ...steps };
}

function stepAfter({ code, mfaToken, factors = [] }: Refusal, steps: Steps): ReactNode {
  if (!mfaToken) return null;
  const Step = code === "mfa_enrollment_required" ? Enrolment : SecondStep;
  return <Step key={mfaToken} mfaToken={mfaToken} factors={factors} {...steps} />;
}
