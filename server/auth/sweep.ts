import { setImmediate as yieldToRequests } from "node:timers/promises";
import { sql } from "kysely";
import type { Tables } from "../db/tables.ts";
import { DAY } from "../runtime/clock.ts";
import { TOKEN_HORIZON_MS } from "../verify/revocation-list.ts";
import { now, type Services } from "./call.ts";
import { LONGEST_WINDOW_MS } from "./throttle.ts";

const BATCH_SIZE = 500;

/** Each table, its key, the time that ages a row, and how long after that the row is kept. */
const RETENTION: [table: keyof Tables, key: string, time: string, keepMs: number][] = [
  ["sessions", "id", "expires_at", 0],
  ["revocations", "sequence", "created_at", TOKEN_HORIZON_MS],
  ["attempts", "id", "created_at", LONGEST_WINDOW_MS],
  ["setup_links", "token_hash", "expires_at", 0],
  ["links", "token_hash", "expires_at", 0],
  ["known_networks", "user_id", "last_used_at", 365 * DAY],
  ["audit_log", "id", "created_at", 90 * DAY],
];

/** Deletes what has expired, in batches small enough that no request waits long behind one. */
export async function sweep(services: Services, signal?: AbortSignal): Promise<void> {
  const { db } = services;
  for (const [table, key, time, keepMs] of RETENTION) {
    const isOld = sql<boolean>`${sql.ref(time)} < ${now(services, -keepMs)}`;
    while (!signal?.aborted) {
      const old = db.selectFrom(table).select(sql.ref(key).as("value")).where(isOld);
      const keys = (await old.limit(BATCH_SIZE).execute()).map(({ value }) => value);
      if (keys.length === 0) break;
      await db.deleteFrom(table).where(sql.ref(key), "in", keys).where(isOld).execute();
      await yieldToRequests();
    }
  }
}
