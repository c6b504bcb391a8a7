import type { SessionsTable } from "../../db/tables.ts";
import { DAY, SECOND } from "../../runtime/clock.ts";

/** How long after it was spent a token is taken for a race between tabs. */
const GRACE_MS = 10 * SECOND;
/** How long the previous token is taken for a retry after a lost reply. */
const RETRY_MS = DAY;
const MAX_REPEATS = 20;
/** Bounds the row of a client that refreshes in a loop. */
const MAX_TOKENS_IN_GRACE = 50;

export type Use = "current" | "race" | "retry" | "replay";

/** Tells an honest repeat from a stolen token. docs/sessions.md has these rules as a table. */
export function judgeUse(session: SessionsTable, counter: number, nowMs: number): Use {
  const tokensAgo = session.counter - counter;
  if (tokensAgo === 0) return "current";
  if (tokensAgo < 0 || counter < (session.oldest_tolerated ?? 0)) return "replay";
  if (session.repeats >= MAX_REPEATS) return "replay";

  // From this token's own spending: were it the latest one's, a thief could renew the grace at will.
  const sinceSpent = nowMs - (spendingTimes(session).at(-tokensAgo) ?? 0);
  if (sinceSpent <= GRACE_MS) return "race";
  // A thief and the owner who take turns are each late with the token that the other just spent.
  const lateTwiceInARow = session.late_counter === counter - 1;
  return tokensAgo === 1 && sinceSpent <= RETRY_MS && !lateTwiceInARow ? "retry" : "replay";
}

/** What the session must remember of a use that was allowed. */
export function recordUse(session: SessionsTable, use: Use, nowMs: number): Partial<SessionsTable> {
  const { counter, repeats } = session;
  if (use === "race") return { repeats: repeats + 1 };
  if (use === "retry") return { repeats: repeats + 1, late_counter: counter - 1 };
  const times = [...spendingTimes(session), nowMs].slice(-MAX_TOKENS_IN_GRACE);
  // Only a leading part is dropped, so that each time keeps its place when nodes' clocks differ.
  const inGrace = times.slice(times.findIndex((time) => nowMs - time <= GRACE_MS));
  return { counter: counter + 1, repeats: 0, spent_at: inGrace.join(" ") };
}

/** When the latest tokens were spent, oldest first. Release 0.1.0 kept only the last time. */
function spendingTimes({ spent_at, last_used_at }: SessionsTable): number[] {
  return spent_at ? spent_at.split(" ").map(Number) : [last_used_at.getTime()];
}
