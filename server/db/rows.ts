import {
  type Expression,
  type InsertObject,
  type Kysely,
  type RawBuilder,
  type SqlBool,
  sql,
} from "kysely";
import { LONG_READ_MARK, UNSYNCED_MARK } from "./drivers/driver.ts";
import { kindOf } from "./drivers/flavour.ts";
import { DeadlockError } from "./errors.ts";
import type { Db, Tables } from "./tables.ts";

export type AnyRow = Record<string, unknown>;
export type AnyDb = Kysely<Record<string, AnyRow>>;

/** For code that works on any table, whose queries Kysely cannot check. */
export function untyped(db: Db): AnyDb {
  return db as unknown as AnyDb;
}

/**
 * For `modifyEnd` on a write that a power cut may undo. SQLite then does not wait for the disk, and
 * the next ordinary commit makes it durable. To other databases it is only a comment.
 */
export const UNSYNCED: RawBuilder<unknown> = sql.raw(UNSYNCED_MARK);

/**
 * For `modifyEnd` on a read that may go through a whole table. Outside a transaction, SQLite then
 * runs it on a thread, where it delays only other such reads. To other databases it is a comment.
 */
export const LONG_READ: RawBuilder<unknown> = sql.raw(LONG_READ_MARK);

/** Inserts one row and returns its id. MySQL has no RETURNING. */
export async function insertRow<Table extends keyof Tables>(
  db: Db,
  table: Table,
  row: InsertObject<Tables, Table>,
  ending: RawBuilder<unknown> = sql``,
): Promise<number> {
  const insert = db.insertInto(table).values(row).modifyEnd(ending);
  if (kindOf(db) === "mysql") return Number((await insert.executeTakeFirstOrThrow()).insertId);
  const returning = insert.returning(sql<number>`id`.as("id")).$castTo<{ id: number }>();
  const { rows } = await db.executeQuery<{ id: number }>(returning.compile());
  return Number(rows[0]?.id);
}

const DEADLOCK_TRIES = 4;

/**
 * Runs `work` in a transaction: a new one, or the one that `store` is in already. It may run more
 * than once, since in MySQL even inserts of the same key can deadlock.
 */
export async function atomically<Store extends { db: Db }, Result>(
  store: Store,
  work: (inTransaction: Store) => Promise<Result>,
): Promise<Result> {
  if (store.db.isTransaction) return work(store);
  for (let tries = 1; ; tries++) {
    try {
      return await store.db.transaction().execute((db) => work({ ...store, db }));
    } catch (error) {
      if (!(error instanceof DeadlockError) || tries === DEADLOCK_TRIES) throw error;
    }
  }
}

/**
 * Each column equals its value, and one that is undefined is left out. Kysely's own `and` writes
 * `IS TRUE` for a boolean, which no index serves.
 */
export function allEqual(values: Record<string, unknown>): Expression<SqlBool> {
  const tests = Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([column, value]) => sql`${sql.ref(column)} = ${value}`);
  return tests.length > 0 ? sql`(${sql.join(tests, sql` and `)})` : sql`true`;
}

/** Splits a list into pieces that stay under every database's limit on parameters. */
export function* inBatches<Item>(items: readonly Item[], size = 500): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** To avoid deadlock, lock a user's row, then `admins`, then other rows, and `revocations` last. */
export type LockName = "admins" | "keys" | "revocations";

/** Holds a lock across all processes until the transaction ends, and returns its counter. */
export async function takeLock(transaction: Db, name: LockName): Promise<number> {
  const { counter } = await transaction
    .selectFrom("locks")
    .select("counter")
    .where("name", "=", name)
    .forUpdate()
    .executeTakeFirstOrThrow();
  return counter;
}
