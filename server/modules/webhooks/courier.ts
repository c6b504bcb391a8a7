import type { PauseReason } from "../../../shared/modules/webhooks/schemas.ts";
import {
  atomically,
  type Call,
  type Courier,
  DAY,
  HOUR,
  hasCode,
  MINUTE,
  now,
  SECOND,
} from "../../index.ts";
import { pause } from "./changes.ts";
import { addDelivery, findDelivery, saveDelivery } from "./deliveries.ts";
import { findEndpoint, lockEndpoint, saveEndpoint } from "./endpoints.ts";
import { askForRelease, type Message, release, TOPIC } from "./lanes.ts";
import { isSuccess, type Outcome, send } from "./send.ts";
import type { DeliveryRow, Endpoint } from "./tables.ts";

const FIRST_WAITS_MS = [2 * SECOND, 10 * SECOND, MINUTE, 5 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR];
const LONGEST_WAIT_MS = 4 * HOUR;
/** An event is given up, and an endpoint is paused, at the first failure after this long. */
const RETRIED_FOR_MS = DAY;

type Sending = Call<"log">;

export function webhookCourier(call: Sending): Courier<Message> {
  return {
    topic: TOPIC,
    hasLanes: true,
    noun: "a webhook",
    atATime: 4,
    pauseMs: (tries) => FIRST_WAITS_MS[tries - 1] ?? LONGEST_WAIT_MS,
    deliver: (message, lane) =>
      handle(call, Number(lane), message).catch((error: unknown) => {
        // The endpoint was deleted meanwhile.
        if (!hasCode(error, "not_found")) throw error;
      }),
  };
}

/** It throws to be called again later. */
async function handle(call: Sending, webhook_id: number, message: Message): Promise<void> {
  const endpoint = await findEndpoint(call.db, webhook_id);
  if (!endpoint) return;
  if ("release" in message) return endpoint.pause_reason ? undefined : release(call, webhook_id);

  const delivery =
    "delivery_id" in message
      ? await findDelivery(call, { webhook_id, id: message.delivery_id })
      : ((await findDelivery(call, { webhook_id, event_id: message.id })) ??
        (await addDelivery(call, webhook_id, message)));
  if (!delivery || delivery.status === "delivered") return;
  if (endpoint.pause_reason) return hold(call, delivery);

  const outcome = await send(call, endpoint, delivery);
  if (!isSuccess(outcome)) return afterFailure(call, endpoint, delivery, outcome);
  await saveDelivery(call, delivery, "delivered", outcome);
  await noteSuccess(call, endpoint);
}

/** Not by what was read before the try, since another may have failed during it. */
export async function noteSuccess({ db }: Call, { id }: Endpoint): Promise<void> {
  const endpoint = await findEndpoint(db, id);
  if (endpoint?.failing_since) await saveEndpoint(db, endpoint, { failing_since: null });
}

async function afterFailure(
  call: Sending,
  tried: Endpoint,
  delivery: DeliveryRow,
  outcome: Outcome,
): Promise<void> {
  await saveDelivery(call, delivery, "pending", outcome);
  const { id: webhook_id, pause_reason } = await noteFailure(call, tried, outcome);
  if (pause_reason) return hold(call, delivery);

  const reason = outcome.error ?? `It answered ${outcome.reply_status}.`;
  if (!isLongAgo(call, delivery.trying_since)) throw new Error(`Webhook ${webhook_id}: ${reason}`);
  await saveDelivery(call, delivery, "failed");
  call.log.error(
    { webhook_id, event_id: delivery.event_id, reason },
    "Gave up on a webhook's event",
  );
}

/** Returns the endpoint as it is now, which may be paused. */
function noteFailure(call: Sending, tried: Endpoint, outcome: Outcome): Promise<Endpoint> {
  return atomically(call, async (tx) => {
    let endpoint = await lockEndpoint(tx.db, tried.id);
    // A new URL is not to blame for what the old one answered.
    if (endpoint.pause_reason || endpoint.url !== tried.url) return endpoint;
    const failing_since = endpoint.failing_since ?? now(tx);
    if (!endpoint.failing_since) endpoint = await saveEndpoint(tx.db, endpoint, { failing_since });

    const isGone = outcome.reply_status === 410;
    if (!isGone && !isLongAgo(tx, failing_since)) return endpoint;
    const reason: PauseReason = isGone ? "gone" : "failing";
    tx.log.error({ webhook_id: endpoint.id, reason }, "Paused a webhook, and will hold its events");
    return pause(tx, endpoint, reason);
  });
}

async function hold(call: Call, delivery: DeliveryRow): Promise<void> {
  await saveDelivery(call, delivery, "held");
  // If it was resumed a moment ago, the release may have come too early for this one.
  const endpoint = await findEndpoint(call.db, delivery.webhook_id);
  if (endpoint && !endpoint.pause_reason) await askForRelease(call, endpoint.id);
}

function isLongAgo(call: Call, time: Date): boolean {
  return time <= now(call, -RETRIED_FOR_MS);
}
