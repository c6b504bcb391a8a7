import { type Selectable, sql } from "kysely";
import type { AuditEntry, AuditQuery } from "../../shared/audit.ts";
import { fieldError } from "../../shared/errors.ts";
import { fold, nameOf } from "../../shared/names.ts";
import type { Page } from "../../shared/paging.ts";
import { contains, readPage } from "../db/records/paging.ts";
import { LONG_READ } from "../db/rows.ts";
import type { AuditLogTable, Db } from "../db/tables.ts";
import { mayMatch } from "./accounts/search.ts";
import { accountsById } from "./accounts/store.ts";
import type { Call } from "./call.ts";

const MOST_PEOPLE_SEARCHED = 500;

type Entry = Selectable<AuditLogTable> & Pick<AuditEntry, "display_name" | "actor_display_name">;

/** An entry stores only usernames, so names and email addresses are those that people have now. */
export async function listAudit(
  { db, plugs }: Call,
  { search, ...query }: AuditQuery,
): Promise<Page<Entry>> {
  if (query.event && !plugs.events.includes(query.event))
    throw fieldError("invalid_input", "event", `Must be one of: ${plugs.events.join(", ")}.`);
  let entries = db.selectFrom("audit_log").selectAll().modifyEnd(LONG_READ);
  if (query.event) entries = entries.where("event", "=", query.event);
  if (query.user_id) entries = entries.where("user_id", "=", query.user_id);
  if (query.actor_id) entries = entries.where("actor_id", "=", query.actor_id);
  if (query.since) entries = entries.where("created_at", ">=", query.since);
  if (query.until) entries = entries.where("created_at", "<", query.until);
  if (search) {
    const matches = contains(sql.ref("search_text"), fold(search));
    const people = await db
      .selectFrom("users")
      .select("id")
      .where(await mayMatch(db, search))
      .where(matches)
      .orderBy("id")
      .limit(MOST_PEOPLE_SEARCHED)
      .modifyEnd(LONG_READ)
      .execute();
    const ids = people.map(({ id }) => id);
    entries = entries.where((eb) =>
      ids.length > 0
        ? eb.or([matches, eb("user_id", "in", ids), eb("actor_id", "in", ids)])
        : matches,
    );
  }
  const page = await readPage(db, entries, query);
  return { ...page, data: await withNames(db, page.data) };
}

async function withNames(db: Db, entries: Selectable<AuditLogTable>[]): Promise<Entry[]> {
  const ids = entries.flatMap(({ user_id, actor_id }) => [user_id, actor_id]);
  const accounts = await accountsById(
    db,
    ids.filter((id) => id !== null),
  );
  function nameFor(id: number | null): string | null {
    const account = id && accounts.get(id);
    return account ? nameOf(account) : null;
  }
  return entries.map((entry) => ({
    ...entry,
    display_name: nameFor(entry.user_id),
    actor_display_name: nameFor(entry.actor_id),
  }));
}
