import { createContext, lazy, type ReactNode, Suspense, use, useState } from "react";
import { Cancelled, failureOf } from "../session/failure.ts";
import { useSession } from "../session/provider.tsx";
import { IsAskingContext } from "./asking.ts";

const Dialog = lazy(() => import("./confirmation-dialog.tsx"));

/** Runs an action with a confirmation. It rejects with `Cancelled` if the person gives none. */
export type Confirmed = <Result>(
  action: (confirmation: string) => Promise<Result>,
) => Promise<Result>;

type Answer = (confirmation?: string) => void;

const AskContext = createContext<(answer: Answer) => void>(() => {});

export function ConfirmationProvider({ children }: { children: ReactNode }): ReactNode {
  const [waiting, setWaiting] = useState<Answer[]>([]);
  const [ask] = useState(() => (answer: Answer) => setWaiting((others) => [...others, answer]));

  function answerAll(confirmation?: string): void {
    setWaiting([]);
    for (const answer of waiting) answer(confirmation);
  }

  return (
    <AskContext value={ask}>
      <IsAskingContext value={waiting.length > 0}>{children}</IsAskingContext>
      <Suspense>{waiting.length > 0 && <Dialog onAnswer={answerAll} />}</Suspense>
    </AskContext>
  );
}

/** For an action that an access token alone may not take. It asks only if the last proof is old. */
export function useConfirmed(): Confirmed {
  const { session } = useSession();
  const ask = use(AskContext);

  return async (action) => {
    let confirmation = session.getConfirmation();
    for (;;) {
      confirmation ??= (await new Promise<string | undefined>(ask)) ?? null;
      if (!confirmation) throw new Cancelled();
      try {
        return await action(confirmation);
      } catch (error) {
        if (failureOf(error).code !== "confirmation_invalid") throw error;
        confirmation = null;
      }
    }
  };
}
