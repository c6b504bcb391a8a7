import { Kysely, sql } from "kysely";
import { messageOf } from "../runtime/messages.ts";
import { sqliteDialect } from "./sqlite.ts";
import type { Db, Tables } from "./tables.ts";
import { type DatabaseTarget, describeTarget } from "./target.ts";

export async function openDatabase(target: DatabaseTarget): Promise<Db> {
  try {
    if (target.kind !== "sqlite") throw new Error("only SQLite is supported");
    const db = new Kysely<Tables>({ dialect: sqliteDialect(target.path) });
    await sql`select 1`.execute(db);
    return db;
  } catch (error) {
    throw new Error(`Cannot open the database ${describeTarget(target)}: ${messageOf(error)}.`);
  }
}
