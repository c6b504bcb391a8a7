import { accessSync, closeSync, constants, existsSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import {
  type CompiledQuery,
  type Dialect,
  type QueryResult,
  type SelectModifierNode,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "kysely";
import { LRUCache } from "lru-cache";
import { codeOf, messageOf } from "../../../runtime/messages.ts";
import { ConstraintError, cannotWrite, databaseUnavailable } from "../../errors.ts";
import type { AnyRow } from "../../rows.ts";
import { type Connection, createDriver, UNSYNCED_MARK } from "../driver.ts";
import { IN_MEMORY } from "../target.ts";

interface Prepared {
  statement: Database.Statement;
  /** Its boolean and time columns. */
  revived: Database.ColumnDefinition[];
}

export function sqliteDialect(path: string, timeoutMs: number): Dialect {
  const file = new SqliteFile(path, timeoutMs);
  return {
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new LockFreeCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
    createDriver: () =>
      createDriver({
        // A deferred transaction that reads first can fail to get the write lock, with no retry.
        begin: "begin immediate",
        connect: async () => file.connect(),
        close: async () => file.close(),
        translate,
      }),
  };
}

/** Drops `FOR UPDATE`, which SQLite lacks and does not need: a transaction locks the whole file. */
class LockFreeCompiler extends SqliteQueryCompiler {
  protected override visitSelectModifier(node: SelectModifierNode): void {
    if (node.modifier !== "ForUpdate") super.visitSelectModifier(node);
  }
}

/** One handle on the file, which statements and whole transactions take in turn. */
class SqliteFile {
  readonly #handle: Database.Database;
  readonly #timeoutMs: number;
  readonly #statements = new LRUCache<string, Prepared>({ max: 300 });
  #lastInLine: Promise<void> = Promise.resolve();

  constructor(path: string, timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    if (path !== IN_MEMORY) {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      // Only when it is new: closing any descriptor drops this process's locks on the file.
      if (!existsSync(path)) closeSync(openSync(path, "a", 0o600));
      accessSync(path, constants.W_OK);
    }
    this.#handle = new Database(path, { timeout: timeoutMs });
    this.#handle.pragma("journal_mode = WAL");
    this.#handle.pragma("synchronous = FULL");
    this.#handle.pragma("foreign_keys = ON");
    // SQLite's own wait for a lock would block the event loop, and /protected with it.
    this.#handle.pragma("busy_timeout = 0");
  }

  connect(): Connection {
    let endTurn: (() => void) | undefined;
    const release = (): void => {
      endTurn?.();
      endTurn = undefined;
    };
    const query = async (compiled: CompiledQuery): Promise<QueryResult<unknown>> => {
      const deadline = performance.now() + this.#timeoutMs;
      for (let pauseMs = 1; ; pauseMs = Math.min(pauseMs * 2, 16)) {
        endTurn ??= await this.#takeTurn();
        try {
          const isUnsynced = compiled.sql.endsWith(UNSYNCED_MARK) && !this.#handle.inTransaction;
          return isUnsynced ? this.#runUnsynced(compiled) : this.#run(compiled);
        } catch (error) {
          if (!codeOf(error).startsWith("SQLITE_BUSY") || performance.now() > deadline) throw error;
        } finally {
          if (!this.#handle.inTransaction) release();
        }
        await sleep(pauseMs);
      }
    };
    return { query, release };
  }

  close(): void {
    this.#handle.close();
  }

  #takeTurn(): Promise<() => void> {
    const previous = this.#lastInLine;
    return new Promise((start) => {
      this.#lastInLine = new Promise((end) => previous.then(() => start(end)));
    });
  }

  /** In WAL mode NORMAL survives a crash of the process, and a power cut damages nothing. */
  #runUnsynced(compiled: CompiledQuery): QueryResult<unknown> {
    this.#handle.exec("pragma synchronous = NORMAL");
    try {
      return this.#run(compiled);
    } finally {
      this.#handle.exec("pragma synchronous = FULL");
    }
  }

  #run({ sql, parameters }: CompiledQuery): QueryResult<unknown> {
    const { statement, revived } = this.#statements.get(sql) ?? this.#prepare(sql);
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
    this.#statements.set(sql, prepared);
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

function translate(error: unknown): unknown {
  const code = codeOf(error);
  if (/^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY)/.test(code)) {
    return new ConstraintError("unique", messageOf(error));
  }
  if (code === "SQLITE_CONSTRAINT_FOREIGNKEY") return new ConstraintError("foreign_key");
  if (/^SQLITE_(FULL|READONLY)/.test(code)) return cannotWrite(error);
  if (/^SQLITE_(BUSY|LOCKED|IOERR|CANTOPEN|PROTOCOL)/.test(code)) return databaseUnavailable(error);
  return error;
}
