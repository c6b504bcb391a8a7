import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Selectable } from "kysely";
import { GatehouseError } from "../../shared/errors.ts";
import { FAULTS } from "../../shared/faults.ts";
import { allEqual, insertRow, UNSYNCED } from "../db/rows.ts";
import type { AttemptsTable } from "../db/tables.ts";
import { HOUR, MINUTE } from "../runtime/clock.ts";
import { type Call, now } from "./call.ts";

/** Of every kind of attempt but guesses at digits, whose `kind` ends in "code". */
export const LONGEST_WINDOW_MS: number = HOUR;
/** An attempt left undecided, by a crash or a lost database, stops counting after this. */
const UNDECIDED_MS = MINUTE;

export type Attempt = Pick<AttemptsTable, "kind" | "subject" | "network" | "stranger">;

export interface Limit {
  failures: number;
  windowMs: number;
  /** An earlier attempt counts if it agrees with this one on all of these. */
  per: ("subject" | "network" | "stranger")[];
}

export interface CountedAttempt {
  fail(call: Call): Promise<void>;
  forget(call: Call): Promise<void>;
}

/**
 * Counts an attempt before it is checked, and throws `rate_limited` if it is one too many. Each
 * writes its own row first and then reads the others, so parallel ones cannot all see a low count.
 * A transaction would hide that row, so inside one the count is only approximate.
 */
export async function countAttempt(
  call: Call<"patienceMs">,
  attempt: Attempt,
  limits: Limit[],
  message: string = FAULTS.too_many_failures,
): Promise<CountedAttempt> {
  for (const deadline = performance.now() + call.patienceMs; ; ) {
    // An undecided attempt lapses in a minute anyway, so only its failure has to reach the disk.
    const row = { ...attempt, failed: false, created_at: now(call) };
    const id = await insertRow(call.db, "attempts", row, UNSYNCED);
    const counted: CountedAttempt = {
      fail: async ({ db }) =>
        void (await db
          .updateTable("attempts")
          .set({ failed: true })
          .where("id", "=", id)
          .execute()),
      forget: async ({ db }) =>
        void (await db.deleteFrom("attempts").where("id", "=", id).modifyEnd(UNSYNCED).execute()),
    };
    const others = await otherAttempts(call, attempt, id);
    if (blockedUntil(attempt, others, limits) <= call.clock()) return counted;
    await counted.forget(call);

    // If only attempts that are still being checked stand in the way, they may yet prove right.
    const waitMs =
      blockedUntil(
        attempt,
        others.filter(({ failed }) => failed),
        limits,
      ) - call.clock();
    if (waitMs > 0 || performance.now() > deadline) {
      throw new GatehouseError("rate_limited", {
        message,
        retryAfterSeconds: Math.max(1, Math.ceil(waitMs / 1000)),
      });
    }
    await sleep(randomInt(20, 100));
  }
}

/** For limits on what cannot fail, such as sending a mail: every use counts. */
export async function countUse(
  call: Call<"patienceMs">,
  use: Omit<Attempt, "stranger">,
  limits: Limit[],
  message?: string,
): Promise<void> {
  await (await countAttempt(call, { ...use, stranger: false }, limits, message)).fail(call);
}

export async function countFailures(
  { db }: Pick<Call, "db">,
  kind: string,
  subject: string,
): Promise<number> {
  const failures = db.selectFrom("attempts").where(allEqual({ subject, kind, failed: true }));
  return (await failures.select("id").execute()).length;
}

type Earlier = Selectable<AttemptsTable>;

function otherAttempts(
  call: Call,
  { kind, subject, network }: Attempt,
  ownId: number,
): Promise<Earlier[]> {
  return call.db
    .selectFrom("attempts")
    .selectAll()
    .where((eb) => eb("subject", "=", subject).or("network", "=", network))
    .where((eb) => eb("failed", "=", true).or("created_at", ">", now(call, -UNDECIDED_MS)))
    .where("kind", "=", kind)
    .where("id", "!=", ownId)
    .execute();
}

/** When enough of the others will have aged for every limit to allow one more. */
function blockedUntil(attempt: Attempt, others: Earlier[], limits: Limit[]): number {
  const times = limits.map(({ failures, windowMs, per }) => {
    const newestFirst = others
      .filter((other) => per.every((key) => other[key] === attempt[key]))
      .map((other) => other.created_at.getTime())
      .sort((a, b) => b - a);
    const lastAllowed = newestFirst[failures - 1];
    return lastAllowed === undefined ? 0 : lastAllowed + windowMs;
  });
  return Math.max(...times);
}

/** Clears an account's failures, once they were guesses at a password that it no longer has. */
export async function forgetAttempts({ db }: Call, kind: string, subject: string): Promise<void> {
  await db.deleteFrom("attempts").where("subject", "=", subject).where("kind", "=", kind).execute();
}
