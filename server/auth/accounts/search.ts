import { setTimeout as sleep } from "node:timers/promises";
import { type Expression, type SqlBool, sql } from "kysely";
import { fold } from "../../../shared/names.ts";
import { kindOf } from "../../db/drivers/flavour.ts";
import { LONG_READ } from "../../db/rows.ts";
import type { Db } from "../../db/tables.ts";

// On SQLite, an index of every three characters in a row spares most searches a pass over all users.

/** With more than these, the index has saved little, and the search reads the table instead. */
const MOST_CANDIDATES = 20_000;
const TRIGRAMS_USED = 5;
const SLICE_USERS = 250;
/** Lets requests in, and other processes that wait for the write lock. */
const SLICE_PAUSE_MS = 10;

/** True of every user whom the search matches, and of some others. The text must still be compared. */
export async function mayMatch(db: Db, search: string): Promise<Expression<SqlBool>> {
  const characters = [...fold(search)];
  if (kindOf(db) !== "sqlite" || characters.length < 3) return sql`true`;
  const terms = characters.slice(2).map((_, start) => {
    const trigram = characters.slice(start, start + 3).join("");
    return `"${trigram.replaceAll('"', '""')}"`;
  });
  // Common ones, as in "@example.com", cost much and rule out few. The rarer, the later its 200th user.
  const rarest = sql`(select group_concat(value, ' ') from (
    select value from json_each(${JSON.stringify([...new Set(terms)])})
    order by (select rowid from auth_user_trigrams(value) limit 1 offset 200) desc nulls first
    limit ${TRIGRAMS_USED}
  ))`;

  const { rows } = await sql<{ ids: string; total: number }>`
    select json_group_array(id) as ids, count(*) as total from (
      select id from auth_unindexed_users
      union all select rowid from auth_user_trigrams(${rarest})
      limit ${MOST_CANDIDATES}
    ) ${LONG_READ}`.execute(db);
  const [found] = rows;
  if (!found || found.total === MOST_CANDIDATES) return sql`true`;
  return sql`id in (select value from json_each(${found.ids}))`;
}

/** Brings the index up to date with the users who were added, changed or deleted. */
export async function indexUsers(
  { db }: { db: Db },
  signal?: AbortSignal,
  pauseMs: number = SLICE_PAUSE_MS,
): Promise<void> {
  if (kindOf(db) !== "sqlite") return;
  const slice = sql`(select id from auth_unindexed_users order by id limit ${SLICE_USERS})`;
  while (!signal?.aborted && (await sql`select 1 from ${slice}`.execute(db)).rows.length > 0) {
    await db.transaction().execute(async (tx) => {
      await sql`delete from auth_user_trigrams where rowid in ${slice}`.execute(tx);
      await sql`insert into auth_user_trigrams (rowid, search_text)
        select id, search_text from users where id in ${slice}`.execute(tx);
      await sql`delete from auth_unindexed_users where id in ${slice}`.execute(tx);
    });
    await sleep(pauseMs);
  }
}
