import type { ByDelivery } from "../../../shared/modules/webhooks/schemas.ts";
import {
  atomically,
  type Call,
  notFound,
  now,
  randomSessionId,
  retryAllNow,
  type SignedInCall,
} from "../../index.ts";
import { noteSuccess } from "./courier.ts";
import { addDelivery, findDelivery, saveDelivery } from "./deliveries.ts";
import { getEndpoint } from "./endpoints.ts";
import { askForRelease, topicOf } from "./lanes.ts";
import { bodyOf, isSuccess, send } from "./send.ts";
import type { DeliveryRow } from "./tables.ts";

// What an admin sends is tried once, at once and also while paused, so that the reply can be shown.

type WithBody = DeliveryRow & { body: string };

export async function getDelivery(call: Call, which: ByDelivery): Promise<WithBody> {
  const delivery = await findDelivery(call, { webhook_id: which.id, id: which.delivery_id });
  if (!delivery) throw notFound("delivery");
  return { ...delivery, body: bodyOf(call, delivery) };
}

/** If it fails, the delivery's retries go on as they were. */
export async function resend(call: Call, which: ByDelivery): Promise<WithBody> {
  const endpoint = await getEndpoint(call.db, which.id);
  const delivery = await getDelivery(call, which);
  const outcome = await send(call, endpoint, delivery);
  await saveDelivery(call, delivery, isSuccess(outcome) ? "delivered" : undefined, outcome);
  if (isSuccess(outcome)) await noteSuccess(call, endpoint);
  return getDelivery(call, which);
}

export async function sendTest(call: SignedInCall, id: number): Promise<WithBody> {
  await getEndpoint(call.db, id);
  const actor = { id: call.user.id, username: call.user.username };
  const test = {
    // Random, so that a receiver takes it for no event that it has seen or will see.
    id: randomSessionId(),
    type: "webhook_test",
    timestamp: now(call).toISOString(),
    data: { user: null, actor, address: call.address ?? null, detail: null, webhook: { id } },
  };
  const { id: delivery_id } = await addDelivery(call, id, test, "test_failed");
  return resend(call, { id, delivery_id });
}

/** Gives each event that was given up another day of retries, and ends the others' waits. */
export function retryAll(call: Call, id: number): Promise<void> {
  return atomically(call, async (tx) => {
    await getEndpoint(tx.db, id);
    await tx.db
      .updateTable("auth_webhook_deliveries")
      .set({ status: "held" })
      .where("webhook_id", "=", id)
      .where("status", "=", "failed")
      .execute();
    await askForRelease(tx, id);
    await retryAllNow(tx, topicOf(id));
  });
}
