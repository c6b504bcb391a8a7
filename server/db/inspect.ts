import { statSync } from "node:fs";
import { codeOf, messageOf } from "../runtime/messages.ts";
import { openDatabase } from "./database.ts";
import { type DatabaseTarget, IN_MEMORY } from "./drivers/target.ts";
import type { Db } from "./tables.ts";

/** No tables of ours; tables, but never started on; or started on at least once. */
export type DatabaseState = "missing" | "unused" | "in use";

interface Place {
  database: DatabaseTarget;
  databaseTimeoutSeconds: number;
}

/** Looks at a database without creating or changing it. */
export async function inspectDatabase(place: Place): Promise<DatabaseState> {
  const db = await openIfPresent(place);
  try {
    return db ? await stateOf(db) : "missing";
  } finally {
    await db?.destroy();
  }
}

/** Undefined where opening would create a SQLite database. The caller closes it. */
export async function openIfPresent(place: Place): Promise<Db | undefined> {
  const { database, databaseTimeoutSeconds } = place;
  if (database.kind === "sqlite" && !holdsData(database.path)) return undefined;
  return openDatabase(database, { connections: 1, timeoutMs: databaseTimeoutSeconds * 1000 });
}

export async function stateOf(db: Db): Promise<DatabaseState> {
  try {
    const fingerprint = await db
      .selectFrom("installation")
      .select("name")
      .where("name", "=", "secret_fingerprint")
      .executeTakeFirst();
    return fingerprint ? "in use" : "unused";
  } catch (error) {
    if (isMissingTable(error)) return "missing";
    throw error;
  }
}

function holdsData(path: string): boolean {
  try {
    return path !== IN_MEMORY && statSync(path).size > 0;
  } catch (error) {
    // Any other failure is better explained by the attempt to open it.
    return codeOf(error) !== "ENOENT";
  }
}

function isMissingTable(error: unknown): boolean {
  return (
    /^(42P01|ER_NO_SUCH_TABLE)$/.test(codeOf(error)) || /^no such table/.test(messageOf(error))
  );
}
