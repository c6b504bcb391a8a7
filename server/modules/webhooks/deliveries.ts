import type { DeliveryQuery, Status } from "../../../shared/modules/webhooks/schemas.ts";
import {
  allEqual,
  type Call,
  type GatehouseEvent,
  insertRow,
  now,
  type Page,
  readPage,
  searchText,
  sql,
  UNSYNCED,
} from "../../index.ts";
import { getEndpoint } from "./endpoints.ts";
import type { Outcome } from "./send.ts";
import { bodyPlace, type DeliveryRow } from "./tables.ts";

// No write here waits for the disk. A power cut that undoes one also undoes the later removal from the
// outbox, so at worst an event goes twice.

export function findDelivery(
  { db }: Call,
  which: Pick<DeliveryRow, "webhook_id"> & ({ id: number } | { event_id: number }),
): Promise<DeliveryRow | undefined> {
  return db
    .selectFrom("auth_webhook_deliveries")
    .selectAll()
    .where(allEqual(which))
    .executeTakeFirst();
}

export async function addDelivery(
  call: Call,
  webhook_id: number,
  event: GatehouseEvent,
  status: Status = "pending",
): Promise<DeliveryRow> {
  const { id: event_id, type } = event;
  const row = {
    webhook_id,
    event_id,
    type,
    sealed_body: call.secrets.seal(bodyPlace({ webhook_id, event_id }), JSON.stringify(event)),
    status,
    tries: 0,
    trying_since: now(call),
    last_tried_at: null,
    reply_status: null,
    reply: null,
    error: null,
    duration_ms: null,
    search_text: searchText(type, String(event_id)),
    created_at: now(call),
  };
  return { ...row, id: await insertRow(call.db, "auth_webhook_deliveries", row, UNSYNCED) };
}

/** What has been delivered stays so, whatever a try that ran beside that one came to. */
export async function saveDelivery(
  { db }: Call,
  { id }: DeliveryRow,
  status?: Status,
  outcome?: Outcome,
): Promise<void> {
  await db
    .updateTable("auth_webhook_deliveries")
    .set({
      ...(outcome && { ...outcome, tries: sql<number>`tries + 1` }),
      ...(status && {
        status: sql<Status>`case when status = 'delivered' then status else ${status} end`,
      }),
    })
    .where("id", "=", id)
    .modifyEnd(UNSYNCED)
    .execute();
}

export async function listDeliveries(
  { db }: Call,
  query: DeliveryQuery,
): Promise<Page<DeliveryRow>> {
  const { id: webhook_id } = await getEndpoint(db, query.id);
  const deliveries = db.selectFrom("auth_webhook_deliveries").selectAll();
  return readPage(db, deliveries.where(allEqual({ webhook_id, status: query.status })), query);
}
