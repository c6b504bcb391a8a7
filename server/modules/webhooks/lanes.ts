import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import { atomically, type Call, DAY, enqueueAll, type GatehouseEvent, now } from "../../index.ts";

// Each endpoint has a lane of its own in the outbox.

export const TOPIC = "auth webhook";
export const PATIENCE_MS: number = WEBHOOK_LIMITS.undeliveredDays * DAY;
const RELEASED_AT_ONCE = 200;

/** What a lane carries: a new event, one that was held, or the order to release those that are. */
export type Message = GatehouseEvent | { delivery_id: number } | { release: true };

export function topicOf(endpointId: number): string {
  return `${TOPIC}/${endpointId}`;
}

function post(call: Call, endpointId: number, messages: Message[]): Promise<void> {
  return enqueueAll(call, topicOf(endpointId), messages, now(call, PATIENCE_MS));
}

/** A month of events may be held, which is too much for a request or for one transaction. */
export function askForRelease(call: Call, endpointId: number): Promise<void> {
  return post(call, endpointId, [{ release: true }]);
}

/** Puts the oldest of them back in the lane, each for a new day of retries, and asks for the next. */
export function release(call: Call, endpointId: number): Promise<void> {
  return atomically(call, async (tx) => {
    const held = await tx.db
      .selectFrom("auth_webhook_deliveries")
      .select("id")
      .where("webhook_id", "=", endpointId)
      .where("status", "=", "held")
      .orderBy("id")
      .limit(RELEASED_AT_ONCE)
      .forUpdate()
      .execute();
    if (held.length === 0) return;
    const ids = held.map(({ id }) => id);
    await tx.db
      .updateTable("auth_webhook_deliveries")
      .set({ status: "pending", trying_since: now(tx) })
      .where("id", "in", ids)
      .execute();
    await post(tx, endpointId, [...ids.map((delivery_id) => ({ delivery_id })), { release: true }]);
  });
}
