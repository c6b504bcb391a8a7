import { createPrivateKey, generateKeyPair, type KeyObject } from "node:crypto";
import { promisify } from "node:util";
import { takeLock } from "../../db/rows.ts";
import type { Db, SigningKeysTable } from "../../db/tables.ts";
import { type Clock, DAY, MINUTE } from "../../runtime/clock.ts";
import { publish } from "../../verify/key-set.ts";
import { TOKEN_HORIZON_MS } from "../../verify/revocation-list.ts";
import type { SealedColumn } from "../secrets/reseal.ts";
import type { Secrets } from "../secrets/secrets.ts";

const ROTATION_MS = 30 * DAY;
/** The least time between publishing a key and signing with it. JWKS clients cache for less. */
const NOTICE_MS = 15 * MINUTE;

export const SEALED_KEYS: SealedColumn = {
  table: "signing_keys",
  key: "kid",
  column: "sealed_private_key",
  place: ({ kid }) => `signing key ${kid}`,
};

export interface KeyStore {
  db: Db;
  clock: Clock;
  secrets: Secrets;
}

export interface ScheduledKey extends SigningKeysTable {
  /** All but `expired` are published and trusted. */
  state: "next" | "signing" | "retiring" | "expired";
}

/**
 * The generated keys, oldest first. Each signs until its successor's time comes, so every node
 * rotates on the minute with no message between them.
 */
export async function readSchedule({ db, clock }: KeyStore): Promise<ScheduledKey[]> {
  const rows = await db
    .selectFrom("signing_keys")
    .selectAll()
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

export function unsealKey({ secrets }: KeyStore, key: SigningKeysTable): KeyObject {
  return createPrivateKey(secrets.open(SEALED_KEYS.place({ ...key }), key.sealed_private_key));
}

/** Sees that there is a signing key and a next one, and drops those that have expired. */
export async function maintainSchedule(store: KeyStore): Promise<void> {
  const schedule = await readSchedule(store);
  for (const { kid } of schedule.filter(({ state }) => state === "expired")) {
    await store.db.deleteFrom("signing_keys").where("kid", "=", kid).execute();
  }
  if (schedule.some(({ state }) => state === "next")) return;

  // Outside the lock, since finding primes takes a while. A node that loses the race discards them.
  const count = schedule.length === 0 ? 2 : 1;
  const fresh = await Promise.all(Array.from({ length: count }, () => generateKey(store.secrets)));
  for (const key of fresh) {
    await withKeysLocked(store, async (db, locked) => {
      const last = locked.at(-1);
      if (last?.state === "next") return;
      const now = store.clock();
      const from = last ? Math.max(last.signs_from.getTime() + ROTATION_MS, now + NOTICE_MS) : now;
      await db
        .insertInto("signing_keys")
        .values({ ...key, signs_from: new Date(from), created_at: new Date(now) })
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
    await db.deleteFrom("signing_keys").where("kid", "=", kid).execute();
  });
  await maintainSchedule(store);
}

async function promoteNext(
  { db, clock }: KeyStore,
  schedule: ScheduledKey[],
  atOnce: boolean,
): Promise<SigningKeysTable> {
  const next = schedule.find(({ state }) => state === "next");
  if (!next) throw new Error("Another process has just rotated the keys. Try again.");
  const earliest = atOnce ? 0 : next.created_at.getTime() + NOTICE_MS;
  const signs_from = new Date(Math.max(clock(), earliest));
  await db.updateTable("signing_keys").set({ signs_from }).where("kid", "=", next.kid).execute();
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

async function generateKey(
  secrets: Secrets,
): Promise<Omit<SigningKeysTable, "signs_from" | "created_at">> {
  const pair = await promisify(generateKeyPair)("rsa", { modulusLength: 2048 });
  const { kid } = await publish(pair.publicKey, "RS256");
  const pem = pair.privateKey.export({ type: "pkcs8", format: "pem" }).toString();
  return { kid, sealed_private_key: secrets.seal(SEALED_KEYS.place({ kid }), pem) };
}
