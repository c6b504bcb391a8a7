import type Database from "better-sqlite3";
import type { CompiledQuery, QueryResult } from "kysely";
import { LRUCache } from "lru-cache";
import type { AnyRow } from "../../rows.ts";

export type Query = Pick<CompiledQuery, "sql" | "parameters">;

interface Prepared {
  statement: Database.Statement;
  /** Its boolean and time columns. */
  revived: Database.ColumnDefinition[];
}

/** Runs statements on one handle, and keeps those in use prepared. */
export class Statements {
  readonly #handle: Database.Database;
  readonly #prepared = new LRUCache<string, Prepared>({ max: 300 });

  constructor(handle: Database.Database) {
    this.#handle = handle;
  }

  run({ sql, parameters }: Query): QueryResult<unknown> {
    const { statement, revived } = this.#prepared.get(sql) ?? this.#prepare(sql);
    const values = parameters.map(toStored);
    if (!statement.reader) {
      return { rows: [], numAffectedRows: BigInt(statement.run(values).changes) };
    }
    const rows = statement.all(values) as AnyRow[];
    reviveColumns(revived, rows);
    return { rows };
  }

  #prepare(sql: string): Prepared {
    const statement = this.#handle.prepare(sql);
    const columns = statement.reader ? statement.columns() : [];
    const prepared = {
      statement,
      revived: columns.filter(({ type }) => type === "boolean" || type === "timestamp"),
    };
    this.#prepared.set(sql, prepared);
    return prepared;
  }
}

/** SQLite has no booleans and no times, so both are stored as integers. */
function toStored(value: unknown): unknown {
  return typeof value === "boolean" || value instanceof Date ? Number(value) : value;
}

function reviveColumns(columns: Database.ColumnDefinition[], rows: AnyRow[]): void {
  for (const { name, type } of columns) {
    for (const row of rows) {
      const value = row[name];
      if (typeof value === "number") row[name] = type === "boolean" ? value !== 0 : new Date(value);
    }
  }
}
