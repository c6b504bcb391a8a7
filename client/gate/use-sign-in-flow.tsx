import { lazy, type ReactNode, useState } from "react";
import { failureOf } from "../session/failure.ts";
import type { Report } from "./request.ts";
import type { SignInFlow } from "./sign-in-flow.ts";

const SecondStep = lazy(() => import("./second-step.tsx"));
const Enrolment = lazy(() => import("./enrolment.tsx"));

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
