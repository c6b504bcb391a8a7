import { type Insertable, sql } from "kysely";
import { insertMany } from "../../db/bulk.ts";
import { kindOf } from "../../db/drivers/flavour.ts";
import type { Db, UsersTable } from "../../db/tables.ts";
import type { Candidate, Run } from "./run.ts";

// Apps know a user by the id in their tokens. So an exported user keeps it where that is safe, and
// it is not safe where the id may once have been someone else's.

/** Whether imports made every account that there has ever been. Each leaves its username behind. */
export async function hasOnlyImported(db: Db): Promise<boolean> {
  const count = sql<number>`count(*)`.as("count");
  const ever = await db.selectFrom("usernames").select(count).executeTakeFirstOrThrow();
  const imported = await db
    .selectFrom("imported_rows")
    .select(sql<number>`count(distinct user_id)`.as("count"))
    .executeTakeFirstOrThrow();
  return Number(ever.count) === Number(imported.count);
}

export async function freeIds(db: Db, run: Run, batch: Candidate[]): Promise<Set<number>> {
  const wanted = run.keepsIds ? batch.flatMap(({ person }) => person.id ?? []) : [];
  const free = new Set(wanted);
  if (free.size === 0) return free;
  const present = db.selectFrom("users").select("id").where("id", "in", wanted);
  const past = db
    .selectFrom("imported_rows")
    .select("user_id as id")
    .where("user_id", "in", wanted);
  for (const { id } of [...(await present.execute()), ...(await past.execute())])
    free.delete(Number(id));
  return free;
}

export async function insertWithIds(
  db: Db,
  users: (Insertable<UsersTable> & { id: number })[],
): Promise<void> {
  // The others move their counter past an id that is given.
  if (users.length > 0 && kindOf(db) === "postgres") {
    const sequence = sql`pg_get_serial_sequence('users', 'id')`;
    const highest = users.reduce((most, { id }) => Math.max(most, id), 0);
    await sql`select setval(${sequence}, greatest(${highest}, nextval(${sequence})))`.execute(db);
  }
  await insertMany(db, "users", users);
}
