import { setImmediate as yieldToRequests } from "node:timers/promises";
import { type RawBuilder, sql } from "kysely";
import type { Tables } from "../db/tables.ts";
import { DAY } from "../runtime/clock.ts";
import { TOKEN_HORIZON_MS } from "../verify/revocation-list.ts";
import { now, type Services } from "./call.ts";
import { FAILURES_KEPT_MS } from "./outbox/failed.ts";
import { LONGEST_WINDOW_MS } from "./throttle.ts";
import { GUESSES_KEPT_MS } from "./totp/guesses.ts";

const BATCH_SIZE = 500;

export interface Retention {
  table: keyof Tables;
  key: string;
  /** The time that ages a row, and how long after that the row is kept. */
  time: string;
  keepMs: number;
  only?: RawBuilder<boolean>;
}

// biome-ignore format: a table
const RETENTION: Retention[] = [
  // If its lifetime was lowered, a token may outlast the session, and a ban must still find the row.
  { table: "sessions", key: "id", time: "expires_at", keepMs: TOKEN_HORIZON_MS },
  { table: "revocations", key: "sequence", time: "created_at", keepMs: TOKEN_HORIZON_MS },
  { table: "attempts", key: "id", time: "created_at", keepMs: LONGEST_WINDOW_MS, only: sql`kind not like '%code'` },
  { table: "attempts", key: "id", time: "created_at", keepMs: GUESSES_KEPT_MS },
  { table: "setup_links", key: "token_hash", time: "expires_at", keepMs: 0 },
  { table: "links", key: "token_hash", time: "expires_at", keepMs: 0 },
  { table: "auth_tickets", key: "token_hash", time: "expires_at", keepMs: 0 },
  { table: "user_invitations", key: "id", time: "expires_at", keepMs: 0 },
  { table: "usernames", key: "id", time: "expires_at", keepMs: 0 },
  // The dispatcher drops the rest, and says so. These are of topics that no node delivers.
  { table: "outbox", key: "id", time: "expires_at", keepMs: DAY },
  { table: "failed_deliveries", key: "id", time: "created_at", keepMs: FAILURES_KEPT_MS },
  { table: "event_subscribers", key: "topic", time: "expires_at", keepMs: 0 },
  { table: "known_networks", key: "user_id", time: "last_used_at", keepMs: 365 * DAY },
  { table: "audit_log", key: "id", time: "created_at", keepMs: 90 * DAY },
];

/** Deletes what has expired, in batches small enough that no request waits long behind one. */
export async function sweep(
  services: Pick<Services, "db" | "clock">,
  signal?: AbortSignal,
  rules: Retention[] = RETENTION,
): Promise<void> {
  const { db } = services;
  for (const { table, key, time, keepMs, only = sql`true` } of rules) {
    const isOld = sql<boolean>`${sql.ref(time)} < ${now(services, -keepMs)} and ${only}`;
    while (!signal?.aborted) {
      const old = db.selectFrom(table).select(sql.ref(key).as("value")).where(isOld);
      const keys = (await old.limit(BATCH_SIZE).execute()).map(({ value }) => value);
      if (keys.length === 0) break;
      await db.deleteFrom(table).where(sql.ref(key), "in", keys).where(isOld).execute();
      await yieldToRequests();
    }
  }
}
