import type { Statement } from "../migrations/schema.ts";
import { type AnyRow, untyped } from "../rows.ts";
import type { Db } from "../tables.ts";

/** Copies that serve an index, and whatever is named like a secret. */
const LEFT_OUT =
  /^(search|sort)_text$|hash|secret|token|passw|sealed|(^|_)(salt|mac)(_|$)|keys?(_|$)/i;

/** By table: the rows that belong to a user, which are those that deleting the account would delete. */
export async function ownedRows(
  db: Db,
  steps: Statement[][],
  userId: number,
): Promise<Record<string, AnyRow[]>> {
  const tables: Record<string, AnyRow[]> = {};
  for (const { createsTable: table, ownerColumns = [] } of steps.flat()) {
    if (!table || ownerColumns.length === 0) continue;
    const rows = await untyped(db)
      .selectFrom(table)
      .selectAll()
      .where((eb) => eb.or(ownerColumns.map((column) => eb(column, "=", userId))))
      .execute();
    tables[table] = rows.map((row) =>
      Object.fromEntries(Object.entries(row).filter(([column]) => !LEFT_OUT.test(column))),
    );
  }
  return tables;
}
