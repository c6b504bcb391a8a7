import type { Kysely } from "kysely";
import { allEqual, takeLock } from "../../db/rows.ts";
import type { Db, SigningKeysTable } from "../../db/tables.ts";
import { type Clock, DAY, MINUTE } from "../../runtime/clock.ts";
import { TOKEN_HORIZON_MS } from "../../verify/revocation-list.ts";
import type { SealedColumn } from "../secrets/reseal.ts";
import type { Secrets } from "../secrets/secrets.ts";
import { CORE_KEYS, generateKey, type KeyFamily, sealedKeys } from "./family.ts";

const ROTATION_MS = 30 * DAY;
/** The least time between publishing a key and signing with it. JWKS clients cache for less. */
const NOTICE_MS = 15 * MINUTE;

export const SEALED_KEYS: SealedColumn = sealedKeys(CORE_KEYS);

export interface KeyStore {
  db: Db;
  clock: Clock;
  secrets: Secrets;
  /** The core's, unless given. */
  family?: KeyFamily;
}

export interface ScheduledKey extends SigningKeysTable {
  /** All but `expired` are published and trusted. */
  state: "next" | "signing" | "retiring" | "expired";
}

/**
 * The generated keys, oldest first. Each signs until its successor's time comes, so every node
 * rotates on the minute with no message between them.
 */
export async function readSchedule(store: KeyStore): Promise<ScheduledKey[]> {
  const { db, clock, family = CORE_KEYS } = store;
  const rows = await keyTables(db)
    .selectFrom(family.table)
    .selectAll()
    .where(allEqual(family.marks ?? {}))
    .orderBy("signs_from")
    .orderBy("created_at")
    .execute();
  const now = clock();
  return rows.map((row, index) => {
    const signsUntil = rows[index + 1]?.signs_from.getTime() ?? Number.POSITIVE_INFINITY;
    // The oldest key never waits: this clock may be behind the one that made it.
    if (index > 0 && now < row.signs_from.getTime()) return { ...row, state: "next" };
    if (now < signsUntil) return { ...row, state: "signing" };
    return { ...row, state: now < signsUntil + TOKEN_HORIZON_MS ? "retiring" : "expired" };
  });
}

/** Sees that there is a signing key and a next one, and drops those that have expired. */
export async function maintainSchedule(store: KeyStore): Promise<void> {
  const { secrets, family = CORE_KEYS } = store;
  const schedule = await readSchedule(store);
  for (const { kid, state } of schedule) if (state === "expired") await deleteKey(store, kid);
  if (schedule.some(({ state }) => state === "next")) return;

  // Outside the lock, since finding primes takes a while. A node that loses the race discards them.
  const count = schedule.length === 0 ? 2 : 1;
  const fresh = await Promise.all(
    Array.from({ length: count }, () => generateKey(secrets, family)),
  );
  for (const key of fresh) {
    await withKeysLocked(store, async (db, locked) => {
      const last = locked.at(-1);
      if (last?.state === "next") return;
      const now = store.clock();
      const from = last ? Math.max(last.signs_from.getTime() + ROTATION_MS, now + NOTICE_MS) : now;
      await keyTables(db)
        .insertInto(family.table)
        .values({ ...key, ...family.marks, signs_from: new Date(from), created_at: new Date(now) })
        .execute();
    });
  }
}

/** Moves to the next key: as soon as it has been published for long enough, or `atOnce`. */
export async function rotateKeys(store: KeyStore, atOnce: boolean): Promise<SigningKeysTable> {
  await maintainSchedule(store);
  const promoted = await withKeysLocked(store, (db, schedule) =>
    promoteNext({ ...store, db }, schedule, atOnce),
  );
  await maintainSchedule(store);
  return promoted;
}

/** Stops trusting a key. If it was signing, the next one takes over. */
export async function revokeKey(store: KeyStore, kid: string): Promise<void> {
  await maintainSchedule(store);
  await withKeysLocked(store, async (db, schedule) => {
    const key = schedule.find((candidate) => candidate.kid === kid);
    if (!key) throw new Error(`There is no key ${kid}. \`gatehouse keys list\` shows them.`);
    if (key.state === "signing") await promoteNext({ ...store, db }, schedule, true);
    await deleteKey({ ...store, db }, kid);
  });
  await maintainSchedule(store);
}

async function promoteNext(
  { db, clock, family = CORE_KEYS }: KeyStore,
  schedule: ScheduledKey[],
  atOnce: boolean,
): Promise<SigningKeysTable> {
  const next = schedule.find(({ state }) => state === "next");
  if (!next) throw new Error("Another process has just rotated the keys. Try again.");
  const earliest = atOnce ? 0 : next.created_at.getTime() + NOTICE_MS;
  const signs_from = new Date(Math.max(clock(), earliest));
  await keyTables(db)
    .updateTable(family.table)
    .set({ signs_from })
    .where("kid", "=", next.kid)
    .execute();
  return { ...next, signs_from };
}

function withKeysLocked<Result>(
  store: KeyStore,
  work: (db: Db, schedule: ScheduledKey[]) => Promise<Result>,
): Promise<Result> {
  return store.db.transaction().execute(async (db) => {
    await takeLock(db, "keys");
    return work(db, await readSchedule({ ...store, db }));
  });
}

async function deleteKey({ db, family = CORE_KEYS }: KeyStore, kid: string): Promise<void> {
  await keyTables(db).deleteFrom(family.table).where("kid", "=", kid).execute();
}

/** A family names its table only at run time. */
function keyTables(db: Db): Kysely<Record<string, SigningKeysTable>> {
  return db as unknown as Kysely<Record<string, SigningKeysTable>>;
}
