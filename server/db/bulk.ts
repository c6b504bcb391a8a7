import { CompiledQuery, type Insertable, sql } from "kysely";
import { kindOf } from "./drivers/flavour.ts";
import type { Db, Tables } from "./tables.ts";

/** Small enough for MySQL's packets even when each row is full of metadata. */
const STATEMENT_ROWS = 100;
const PAGES_PER_ROW = 3;
/** 64 MB. */
const MOST_PAGES = 16_000;

/** Spends memory on a long run of inserts, each of which touches pages all over the indexes. */
export async function prepareForBulkWrites(db: Db, rowsPerCommit: number): Promise<void> {
  if (kindOf(db) !== "sqlite") return;
  const pages = Math.min(rowsPerCommit * PAGES_PER_ROW, MOST_PAGES);
  await sql`pragma cache_size = ${sql.lit(pages)}`.execute(db);
  await sql`pragma wal_autocheckpoint = 50000`.execute(db);
  await sql`pragma temp_store = memory`.execute(db);
}

/**
 * Inserts rows that all have the same columns. It writes the SQL itself, since for a long import
 * Kysely's builder takes more time than the database. In a transaction, an error must roll back.
 */
export async function insertMany<Table extends keyof Tables>(
  db: Db,
  table: Table,
  rows: Insertable<Tables[Table]>[],
): Promise<void> {
  const columns = Object.keys(rows[0] ?? {}) as (keyof (typeof rows)[number] & string)[];
  const kind = kindOf(db);
  const quoted = (name: string): string => (kind === "mysql" ? `\`${name}\`` : `"${name}"`);
  const tuple = `(${columns.map(() => "?").join(",")})`;
  // To undo one failed statement, SQLite would first copy every page that it changes.
  const insert = kind === "sqlite" && db.isTransaction ? "insert or fail" : "insert";
  const start = `${insert} into ${quoted(table)} (${columns.map(quoted).join(",")}) values `;

  for (let done = 0; done < rows.length; done += STATEMENT_ROWS) {
    const some = rows.slice(done, done + STATEMENT_ROWS);
    const values: unknown[] = [];
    for (const row of some) for (const column of columns) values.push(row[column]);
    let [tuples, place] = [some.map(() => tuple).join(","), 0];
    if (kind === "postgres") tuples = tuples.replaceAll("?", () => `$${++place}`);
    await db.executeQuery(CompiledQuery.raw(start + tuples, values));
  }
}
