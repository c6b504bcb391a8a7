import { sql } from "kysely";
import { kindOf } from "../drivers/flavour.ts";
import { type AnyDb, type AnyRow, untyped } from "../rows.ts";
import type { Db } from "../tables.ts";
import { SEARCH_TABLES } from "./core-10.ts";
import { migrate } from "./migrator.ts";
import type { Migrations } from "./schema.ts";

const BATCH_ROWS = 500;
/** Well under MySQL's smallest usual packet, even at four bytes a character. */
const BATCH_CHARACTERS = 500_000;

export type CopyProgress = (table: string, copied: number, total: number) => void;

/** Copies a migrated SQLite database into an empty one, whole or not at all. Returns the tables left behind. */
export async function copyDatabase(
  from: Db,
  to: Db,
  parts: Migrations[],
  progress: CopyProgress,
): Promise<string[]> {
  // In the order of their making, which puts each parent before its children.
  const tables = parts.flatMap(({ steps }) =>
    steps.flat().flatMap((step) => step.createsTable ?? []),
  );
  await requireEmpty(to, tables);
  await migrate(to, parts);

  // The transaction holds SQLite's write lock, so that nothing changes half-way.
  await from.transaction().execute(async (source) => {
    await carryIdsOver(source, to, tables);
    await to.transaction().execute(async (target) => {
      await target.deleteFrom("locks").execute();
      for (const table of tables)
        await copyTable(untyped(source), untyped(target), table, progress);
    });
  });
  const known = ["migrations", ...SEARCH_TABLES, ...tables];
  return (await tableNames(from)).filter((name) => !known.includes(name));
}

async function tableNames(db: Db): Promise<string[]> {
  if (kindOf(db) !== "postgres")
    return (await db.introspection.getTables()).map(({ name }) => name);
  const own = sql<{
    name: string;
  }>`select tablename as name from pg_tables where schemaname = current_schema()`;
  return (await own.execute(db)).rows.map(({ name }) => name);
}

async function countRows(db: AnyDb, table: string): Promise<number> {
  const counting = db.selectFrom(table).select(sql<number>`count(*)`.as("count"));
  return (await counting.executeTakeFirstOrThrow()).count;
}

async function requireEmpty(db: Db, ours: string[]): Promise<void> {
  for (const table of await tableNames(db)) {
    // A migration fills `locks`, and an earlier try at copying may have got that far.
    if (table === "locks" || !ours.includes(table) || (await countRows(untyped(db), table)) === 0)
      continue;
    throw new Error(`The target is not empty: its table ${table} has rows. Create a new database.`);
  }
}

/** The highest id ever given out, which the rows no longer show once the last ones are deleted. */
async function carryIdsOver(source: Db, target: Db, tables: string[]): Promise<void> {
  const { rows } = await sql<{
    name: string;
    seq: number;
  }>`select name, seq from sqlite_sequence`.execute(source);
  for (const { name, seq } of rows.filter((row) => tables.includes(row.name))) {
    const next = sql.lit(seq + 1);
    const change =
      kindOf(target) === "postgres"
        ? sql`alter column id restart with ${next}`
        : sql`auto_increment = ${next}`;
    await sql`alter table ${sql.table(name)} ${change}`.execute(target);
  }
}

async function copyTable(
  source: AnyDb,
  target: AnyDb,
  table: string,
  progress: CopyProgress,
): Promise<void> {
  const total = await countRows(source, table);
  const rows = source.selectFrom(table).selectAll().select(sql<number>`rowid`.as("_place"));
  for (let [copied, after] = [0, 0]; copied < total; ) {
    const batch = await rows
      .where("rowid", ">", after)
      .orderBy("rowid")
      .limit(BATCH_ROWS)
      .execute();
    if (batch.length === 0) break;
    for (const packet of inPackets(batch.map(({ _place, ...row }) => row))) {
      await target.insertInto(table).values(packet).execute();
    }
    after = Number(batch.at(-1)?._place);
    copied += batch.length;
    if (copied < total) progress(table, copied, total);
  }
  const arrived = await countRows(target, table);
  if (arrived !== total)
    throw new Error(`${table} has ${total} rows, but ${arrived} arrived. Nothing was kept.`);
  progress(table, total, total);
}

function* inPackets(rows: AnyRow[]): Generator<AnyRow[]> {
  let [packet, size]: [AnyRow[], number] = [[], 0];
  for (const row of rows) {
    packet.push(row);
    size += Object.values(row).join("").length;
    if (size < BATCH_CHARACTERS && row !== rows.at(-1)) continue;
    yield packet;
    [packet, size] = [[], 0];
  }
}
