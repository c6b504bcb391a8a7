import { timingSafeEqual } from "node:crypto";
import type { SessionsTable } from "../../db/tables.ts";
import { DAY, SECOND } from "../../runtime/clock.ts";
import type { Secrets } from "../secrets/secrets.ts";

/** How long after an advance any earlier token is taken for a race between tabs. */
const RACE_MS = 10 * SECOND;
/** How long the previous token is taken for a retry after a lost reply. */
const RETRY_MS = DAY;
const MAX_REPEATS = 20;

export interface PresentedToken {
  text: string;
  sessionId: number;
  counter: number;
}

/** `SESSION.COUNTER.MAC`. It is derived and never stored, so a retry gets the same successor. */
export function makeRefreshToken(
  secrets: Secrets,
  { id, counter, user_id }: Pick<SessionsTable, "id" | "counter" | "user_id">,
): string {
  return `${id}.${counter}.${secrets.mac("refresh", id, counter, user_id)}`;
}

export function parseRefreshToken(text: string): PresentedToken | undefined {
  const match = /^(\d{1,16})\.(\d{1,12})\.[\w-]{43}$/.exec(text);
  return match ? { text, sessionId: Number(match[1]), counter: Number(match[2]) } : undefined;
}

export function isAuthentic(
  secrets: Secrets,
  token: PresentedToken,
  session: SessionsTable,
): boolean {
  const expected = Buffer.from(makeRefreshToken(secrets, { ...session, counter: token.counter }));
  const given = Buffer.from(token.text);
  return given.length === expected.length && timingSafeEqual(given, expected);
}

export type Use = "current" | "repeat" | "late_repeat" | "replay";

/** Tells an honest retry from a stolen token. docs/sessions.md has these rules as a table. */
export function judgeUse(session: SessionsTable, counter: number, nowMs: number): Use {
  if (counter === session.counter) return "current";
  if (counter > session.counter || session.repeats >= MAX_REPEATS) return "replay";

  const sinceAdvance = nowMs - session.last_used_at.getTime();
  if (sinceAdvance <= RACE_MS) return "repeat";
  const isPrevious = counter === session.counter - 1;
  // A thief and the owner who take turns are each late with the token that the other just spent.
  const lateTwiceInARow = session.late_counter === counter - 1;
  return isPrevious && sinceAdvance <= RETRY_MS && !lateTwiceInARow ? "late_repeat" : "replay";
}
