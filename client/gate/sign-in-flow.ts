import type { ReactNode } from "react";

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
