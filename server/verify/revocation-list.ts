import { MAX_TOKEN_SECONDS } from "../../shared/limits.ts";
import { type Clock, MINUTE, SECOND } from "../runtime/clock.ts";

/** How long a token of an ended session could still be alive, with room for clocks that differ. */
export const TOKEN_HORIZON_MS: number = MAX_TOKEN_SECONDS * SECOND + 5 * MINUTE;

/** The ids of ended sessions, each kept until all of its tokens have expired. */
export class RevocationList {
  readonly #clock: Clock;
  /** Oldest first, by the time at which this process learnt of each. No other clock matters. */
  readonly #learntAt = new Map<unknown, number>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  has(sessionId: unknown): boolean {
    return this.#learntAt.has(sessionId);
  }

  add(sessionIds: Iterable<number>): void {
    const now = this.#clock();
    for (const id of sessionIds) if (!this.#learntAt.has(id)) this.#learntAt.set(id, now);
  }

  forgetOld(): void {
    const horizon = this.#clock() - TOKEN_HORIZON_MS;
    for (const [id, learntAt] of this.#learntAt) {
      if (learntAt > horizon) return;
      this.#learntAt.delete(id);
    }
  }
}
