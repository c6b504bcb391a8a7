import type { Db } from "../../db/tables.ts";

/** What the `installation` table holds about the secret. Only the first is there until it changes. */
export interface StoredSecret {
  secret_fingerprint?: string;
  /** The data keys, sealed under the secret. */
  data_keys?: string;
  /** How many times the secret has changed. */
  secret_generation?: string;
  /** The data keys again, sealed under their predecessors, for nodes that are still running. */
  handover?: string;
  /** When it last changed. It is removed once every value has been sealed anew. */
  secret_changed_at?: string;
}

export async function readStored(db: Db): Promise<StoredSecret> {
  const rows = await db.selectFrom("installation").selectAll().execute();
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}

/** A value that is undefined is removed. */
export async function writeStored(transaction: Db, values: StoredSecret): Promise<void> {
  for (const [name, value] of Object.entries(values)) {
    await transaction.deleteFrom("installation").where("name", "=", name).execute();
    if (value) await transaction.insertInto("installation").values({ name, value }).execute();
  }
}
