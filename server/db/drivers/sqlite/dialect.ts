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
import { codeOf, messageOf } from "../../../runtime/messages.ts";
import { ConstraintError, cannotWrite, databaseUnavailable } from "../../errors.ts";
import { type Connection, createDriver, LONG_READ_MARK, UNSYNCED_MARK } from "../driver.ts";
import { IN_MEMORY } from "../target.ts";
import { Reader } from "./reader.ts";
import { Statements } from "./statements.ts";

/** A file of fewer pages, which is 16 MB, is read whole in less time than a thread takes to start. */
const MANY_PAGES = 4000;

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
        close: () => file.close(),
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
  readonly #statements: Statements;
  readonly #reader: Reader | undefined;
  #lastInLine: Promise<void> = Promise.resolve();

  constructor(path: string, timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    if (path !== IN_MEMORY) {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      // Only when it is new: closing any descriptor drops this process's locks on the file.
      if (!existsSync(path)) closeSync(openSync(path, "a", 0o600));
      accessSync(path, constants.W_OK);
      this.#reader = new Reader(path, timeoutMs);
    }
    this.#handle = new Database(path, { timeout: timeoutMs });
    this.#statements = new Statements(this.#handle);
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
          // Not awaited, so that a long read gives up its turn as soon as the thread has it.
          return this.#run(compiled);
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

  async close(): Promise<void> {
    // The last handle to close folds the write-ahead log into the file, and must be able to write.
    await this.#reader?.close();
    this.#handle.close();
  }

  #takeTurn(): Promise<() => void> {
    const previous = this.#lastInLine;
    return new Promise((start) => {
      this.#lastInLine = new Promise((end) => previous.then(() => start(end)));
    });
  }

  #run(compiled: CompiledQuery): QueryResult<unknown> | Promise<QueryResult<unknown>> {
    const isMarked = (mark: string): boolean =>
      compiled.sql.endsWith(mark) && !this.#handle.inTransaction;
    if (isMarked(UNSYNCED_MARK)) return this.#runUnsynced(compiled);
    if (this.#reader && isMarked(LONG_READ_MARK) && this.#isLarge())
      return this.#reader.run(compiled);
    return this.#statements.run(compiled);
  }

  /** In WAL mode NORMAL survives a crash of the process, and a power cut damages nothing. */
  #runUnsynced(compiled: CompiledQuery): QueryResult<unknown> {
    this.#handle.exec("pragma synchronous = NORMAL");
    try {
      return this.#statements.run(compiled);
    } finally {
      this.#handle.exec("pragma synchronous = FULL");
    }
  }

  #isLarge(): boolean {
    return Number(this.#handle.pragma("page_count", { simple: true })) >= MANY_PAGES;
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
