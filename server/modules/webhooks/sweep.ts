import { setImmediate as yieldToRequests } from "node:timers/promises";
import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import type { Status } from "../../../shared/modules/webhooks/schemas.ts";
import { atomically, DAY, now, type Retention, type Services, sql, sweep } from "../../index.ts";
import { PATIENCE_MS } from "./lanes.ts";

const BATCH_SIZE = 500;
const UNDELIVERED: Status[] = ["pending", "held", "failed"];
const DELIVERIES = { table: "auth_webhook_deliveries", key: "id", time: "created_at" } as const;

export async function sweepWebhooks(services: Services, signal?: AbortSignal): Promise<void> {
  const { db } = services;
  for (const endpoint of await db.selectFrom("auth_webhooks").selectAll().execute()) {
    const { id, previous_secret_until: until } = endpoint;
    if (until && until <= now(services)) await forgetPreviousSecret(services, id);
    await sweep(services, signal, await retentionOf(services, id));
    while (!signal?.aborted && (await loseOldest(services, id))) await yieldToRequests();
  }
}

async function forgetPreviousSecret(services: Services, id: number): Promise<void> {
  await services.db
    .updateTable("auth_webhooks")
    .set({ sealed_previous: null, previous_secret_until: null })
    .where("id", "=", id)
    .where("previous_secret_until", "<=", now(services))
    .execute();
}

async function retentionOf({ db }: Services, id: number): Promise<Retention[]> {
  const finished = sql<boolean>`webhook_id = ${id} and status in ('delivered', 'test_failed')`;
  const byAge = { ...DELIVERIES, keepMs: WEBHOOK_LIMITS.deliveredDays * DAY, only: finished };
  const surplus = await db
    .selectFrom("auth_webhook_deliveries")
    .select("id")
    .where("webhook_id", "=", id)
    .where("status", "=", "delivered")
    .orderBy("id", "desc")
    .limit(1)
    .offset(WEBHOOK_LIMITS.deliveredPerEndpoint)
    .executeTakeFirst();
  if (!surplus) return [byAge];
  return [byAge, { ...DELIVERIES, keepMs: 0, only: sql`${finished} and id <= ${surplus.id}` }];
}

/** Counts them as it deletes them, so that the console can say so. False if none is too old. */
async function loseOldest(services: Services, webhook_id: number): Promise<boolean> {
  const old = await services.db
    .selectFrom("auth_webhook_deliveries")
    .select("id")
    .where("webhook_id", "=", webhook_id)
    .where("status", "in", UNDELIVERED)
    .where("created_at", "<", now(services, -PATIENCE_MS))
    .limit(BATCH_SIZE)
    .execute();
  if (old.length === 0) return false;

  const count = await atomically(services, async ({ db }) => {
    const { numDeletedRows } = await db
      .deleteFrom("auth_webhook_deliveries")
      .where(
        "id",
        "in",
        old.map(({ id }) => id),
      )
      .where("status", "in", UNDELIVERED)
      .executeTakeFirstOrThrow();
    const count = Number(numDeletedRows);
    const endpoint = db.updateTable("auth_webhooks").where("id", "=", webhook_id);
    await endpoint.set((eb) => ({ lost: eb("lost", "+", count) })).execute();
    return count;
  });
  if (count > 0)
    services.log.error({ webhook_id, count }, "Dropped events that a webhook never took");
  return true;
}
