import { sql } from "kysely";
import { codeOf, messageOf } from "../../runtime/messages.ts";
import { type Flavour, flavourOf, kindOf } from "../drivers/flavour.ts";
import { ConstraintError } from "../errors.ts";
import type { Db, Tables } from "../tables.ts";
import type { Migrations, Statement } from "./schema.ts";

/** Any number would do, as long as every release uses the same one. */
const POSTGRES_LOCK = 4_283_910_571;

/**
 * Brings the database up to date, and returns the steps that it ran. A part that the database
 * knows and the code does not is a feature that was removed: its tables are left alone.
 */
export function migrate(database: Db, parts: Migrations[]): Promise<string[]> {
  return underLock(database, async (db) => {
    await sql`create table if not exists migrations (
      name varchar(64) primary key, version integer not null, started integer not null
    )`.execute(db);
    const rows = await db.selectFrom("migrations").selectAll().execute();
    const states = new Map(rows.map((row) => [row.name, row]));
    for (const { name, steps } of parts) refuseNewer(states.get(name), steps.length);

    const flavour = await flavourOf(db);
    const ran: string[] = [];
    for (const { name, steps } of parts) {
      let state = states.get(name) ?? { name, version: 0, started: 0 };
      if (!states.has(name)) await db.insertInto("migrations").values(state).execute();
      for (const step of steps.slice(state.version)) {
        await runStep(db, flavour, step, state).catch(explainTakenName(name));
        state = { name, version: state.version + 1, started: 0 };
        await save(db, state);
        ran.push(`${name} ${state.version}`);
      }
    }
    return ran;
  });
}

type State = Tables["migrations"];

function refuseNewer(state: State | undefined, known: number): void {
  if (!state || state.version <= known) return;
  throw new Error(
    `The database is from a newer release (${state.name} is at version ${state.version}; this release knows ${known}). Upgrade, or restore a backup.`,
  );
}

/** A host's DATABASE_URL is easily inherited, and its app may well have a table named `users`. */
function explainTakenName(part: string): (error: unknown) => never {
  return (cause) => {
    if (!/already exists/.test(messageOf(cause))) throw cause;
    throw new Error(
      `Cannot create the tables of ${part}: ${messageOf(cause)}. If another app uses this database, give Gatehouse one of its own in DATABASE_URL.`,
      { cause },
    );
  };
}

async function runStep(db: Db, flavour: Flavour, all: Statement[], state: State): Promise<void> {
  const step = all.filter(({ isForSqlite }) => !isForSqlite || kindOf(db) === "sqlite");
  if (kindOf(db) !== "mysql") {
    for (const statement of step) await db.executeQuery(statement.build(db, flavour));
    return;
  }
  // MySQL cannot roll a change of schema back, so note each one, and go on from there after a crash.
  for (const [index, statement] of step.entries()) {
    const number = index + 1;
    if (number < state.started) continue;
    await save(db, { ...state, started: number });
    try {
      await db.executeQuery(statement.build(db, flavour));
    } catch (error) {
      if (number === state.started && wasDoneAlready(error)) continue;
      await save(db, { ...state, started: number - 1 });
      throw error;
    }
  }
}

function wasDoneAlready(error: unknown): boolean {
  return (
    error instanceof ConstraintError ||
    /^ER_(TABLE_EXISTS_ERROR|DUP_KEYNAME|DUP_FIELDNAME)$/.test(codeOf(error))
  );
}

async function save(db: Db, { name, ...progress }: State): Promise<void> {
  await db.updateTable("migrations").set(progress).where("name", "=", name).execute();
}

/** So that nodes that start together migrate once. A SQLite transaction is a lock in itself. */
function underLock<Result>(database: Db, work: (db: Db) => Promise<Result>): Promise<Result> {
  if (kindOf(database) !== "mysql") {
    return database.transaction().execute(async (db) => {
      if (kindOf(db) === "postgres")
        await sql`select pg_advisory_xact_lock(${POSTGRES_LOCK})`.execute(db);
      return work(db);
    });
  }
  const name = sql`left(concat('migrate ', database()), 64)`;
  return database.connection().execute(async (db) => {
    const { rows } = await sql<{ held: number }>`select get_lock(${name}, 3600) as held`.execute(
      db,
    );
    if (!rows[0]?.held)
      throw new Error("Cannot lock the database to migrate it. Does its URL name one?");
    try {
      return await work(db);
    } finally {
      await sql`select release_lock(${name})`.execute(db);
    }
  });
}
