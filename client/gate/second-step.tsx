import type { ReactNode } from "react";
import { CodeStep } from "../features/auth/code-step.tsx";
import type { FactorProps } from "../plugs/module.ts";
import { Slot } from "../plugs/slot.tsx";
import { useSession } from "../session/provider.tsx";

export default function SecondStep({
  factors,
  ...props
}: FactorProps & { factors: string[] }): ReactNode {
  const { session } = useSession();
  const { mfaToken, attempt, show } = props;
  return (
    <CodeStep
      onSubmit={(code) => attempt(session.finishSignIn({ mfaToken, code }))}
      onBack={() => show(null)}
    >
      <Slot name="secondStep" factors={factors} props={props} />
    </CodeStep>
  );
}
