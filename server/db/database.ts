import { type Dialect, Kysely, sql } from "kysely";
import { codeOf, messageOf } from "../runtime/messages.ts";
import type { PoolOptions, Wire } from "./drivers/pool.ts";
import { type DatabaseTarget, describeTarget } from "./drivers/target.ts";
import type { Db, Tables } from "./tables.ts";

const DEFAULTS: PoolOptions = { connections: 10, timeoutMs: 5000 };

const encryption = new WeakMap<Db, boolean>();

export async function openDatabase(
  target: DatabaseTarget,
  options: Partial<PoolOptions> = {},
): Promise<Db> {
  let db: Db | undefined;
  const onConnect = (wire: Wire): void => void (db && encryption.set(db, wire.isEncrypted));
  try {
    db = new Kysely<Tables>({
      dialect: await dialectFor(target, { ...DEFAULTS, ...options, onConnect }),
    });
    await sql`select 1`.execute(db);
    return db;
  } catch (error) {
    await db?.destroy();
    const cause = error instanceof Error && error.cause ? error.cause : error;
    if (target.isGarbled) {
      throw new Error(
        `Cannot open the database (${codeOf(cause) || "no connection"}). Its URL has an @ after the host: percent-encode any of / ? # @ in the password.`,
      );
    }
    const setting = target.kind === "sqlite" ? "that the disk is writable and has room" : "its URL";
    throw new Error(
      `Cannot open the database ${describeTarget(target)} (${messageOf(cause)}). Check ${setting}.`,
    );
  }
}

/** Whether its newest connection uses TLS. The server is not asked, since a pooler may stand between. */
export function isEncrypted(db: Db): boolean {
  return encryption.get(db) ?? false;
}

/** Runs one long job, such as a migration or a copy, with no limit on a statement's time. */
export async function withPatientDatabase<Result>(
  target: DatabaseTarget,
  work: (db: Db) => Promise<Result>,
): Promise<Result> {
  const db = await openDatabase(target, { connections: 1, patient: true });
  try {
    return await work(db);
  } finally {
    await db.destroy();
  }
}

/** Only the driver in use is loaded. */
async function dialectFor(target: DatabaseTarget, options: PoolOptions): Promise<Dialect> {
  switch (target.kind) {
    case "sqlite":
      return (await import("./drivers/sqlite/dialect.ts")).sqliteDialect(
        target.path,
        options.timeoutMs,
      );
    case "postgres":
      return (await import("./drivers/postgres/dialect.ts")).postgresDialect(
        target.settings,
        options,
      );
    case "mysql":
      return (await import("./drivers/mysql/dialect.ts")).mysqlDialect(target.settings, options);
  }
}
