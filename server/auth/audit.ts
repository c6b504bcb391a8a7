import type { Insertable, Selectable } from "kysely";
import type { AuditQuery } from "../../shared/audit.ts";
import type { AuditEvent } from "../../shared/audit-events.ts";
import type { Page } from "../../shared/paging.ts";
import { readPage, searchText } from "../db/records/paging.ts";
import type { AuditLogTable, Db } from "../db/tables.ts";
import { type Call, type Named, now } from "./call.ts";

/** Records what the caller did to `subject`. In a transaction, it stands or falls with the change. */
export async function audit(
  call: Call,
  event: AuditEvent,
  subject: Named | undefined,
  detail?: string,
): Promise<void> {
  await call.db
    .insertInto("audit_log")
    .values(auditRow(call, event, subject, detail))
    .execute();
}

export function auditRow(
  call: Call,
  event: AuditEvent,
  subject: Named | undefined,
  detail?: string,
): Insertable<AuditLogTable> {
  const { user: actor, address } = call;
  return {
    event,
    actor_id: actor?.id,
    actor: actor?.username,
    user_id: subject?.id,
    username: subject?.username,
    address,
    detail,
    search_text: searchText(actor?.username, subject?.username, address, detail),
    created_at: now(call),
  };
}

export function fromTo(before: string | null, after: string | null): string {
  return `${before || "none"} → ${after || "none"}`;
}

export function listAudit(db: Db, query: AuditQuery): Promise<Page<Selectable<AuditLogTable>>> {
  let entries = db.selectFrom("audit_log").selectAll();
  if (query.event) entries = entries.where("event", "=", query.event);
  if (query.user_id) entries = entries.where("user_id", "=", query.user_id);
  if (query.actor_id) entries = entries.where("actor_id", "=", query.actor_id);
  if (query.since) entries = entries.where("created_at", ">=", query.since);
  if (query.until) entries = entries.where("created_at", "<", query.until);
  return readPage(db, entries, query);
}
