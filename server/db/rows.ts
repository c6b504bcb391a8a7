import { type InsertObject, sql } from "kysely";
import { kindOf } from "./flavour.ts";
import type { Db, Tables } from "./tables.ts";

/** Inserts one row and returns its id. MySQL has no RETURNING. */
export async function insertRow<Table extends keyof Tables>(
  db: Db,
  table: Table,
  row: InsertObject<Tables, Table>,
): Promise<number> {
  const insert = db.insertInto(table).values(row);
  if (kindOf(db) === "mysql") return Number((await insert.executeTakeFirstOrThrow()).insertId);
  const returning = insert.returning(sql<number>`id`.as("id")).$castTo<{ id: number }>();
  const { rows } = await db.executeQuery<{ id: number }>(returning.compile());
  return Number(rows[0]?.id);
}

/** Splits a list into pieces that stay under every database's limit on parameters. */
export function* inBatches<Item>(items: readonly Item[], size = 500): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** To avoid deadlock, take `admins` before any user's row, and `revocations` after all rows. */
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
