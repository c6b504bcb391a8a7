import type { AuditEvent } from "../../shared/audit-events.ts";
import type { JsonObject } from "../../shared/users.ts";
import { insertMany } from "../db/bulk.ts";
import { searchText } from "../db/records/paging.ts";
import { atomically, insertRow } from "../db/rows.ts";
import type { AuditLogTable } from "../db/tables.ts";
import { type Call, type Named, now } from "./call.ts";
import { publish, subscribersOf } from "./events.ts";

/**
 * Records what the caller did to `subject`, and posts that as an event. In a transaction, both stand
 * or fall with the change. The event shows the account as it is now, so save it first.
 * `more` goes into the event's `data`, and not into the log.
 */
export function audit(
  call: Call,
  event: AuditEvent,
  subject: Named | undefined,
  detail?: string,
  more?: JsonObject,
): Promise<void> {
  return auditAll(call, event, [subject], detail, more);
}

/** The same for many accounts at once, such as a batch of an import. */
export function auditAll(
  call: Call,
  event: AuditEvent,
  subjects: (Named | undefined)[],
  detail?: string,
  more?: JsonObject,
): Promise<void> {
  const rows = subjects.map((subject) => auditRow(call, event, subject, detail));
  return atomically(call, async (tx) => {
    const subscribers = await subscribersOf(tx.db, event);
    if (subscribers.length === 0) return insertMany(tx.db, "audit_log", rows);
    // One at a time, since MySQL does not tell the ids of several.
    const entries = [];
    for (const row of rows) entries.push({ ...row, id: await insertRow(tx.db, "audit_log", row) });
    await publish(tx, subscribers, entries, more);
  });
}

function auditRow(
  call: Call,
  event: AuditEvent,
  subject: Named | undefined,
  detail: string | undefined,
): Omit<AuditLogTable, "id"> {
  const { user: actor, address } = call;
  return {
    event,
    actor_id: actor?.id ?? null,
    actor: actor?.username ?? null,
    user_id: subject?.id ?? null,
    username: subject?.username ?? null,
    address: address ?? null,
    detail: detail ?? null,
    search_text: searchText(actor?.username, subject?.username, address, detail),
    created_at: now(call),
  };
}

export function fromTo(before: string | null, after: string | null): string {
  return `${before || "none"} → ${after || "none"}`;
}
