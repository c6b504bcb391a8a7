import { randomBytes } from "node:crypto";
import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import type {
  NewWebhook,
  SecretChange,
  WebhookChanges,
} from "../../../shared/modules/webhooks/schemas.ts";
import {
  atomically,
  type Call,
  ConstraintError,
  cancelEvents,
  type ErrorKind,
  GatehouseError,
  insertRow,
  now,
  orderEvents,
  retryAllNow,
  SECOND,
  searchText,
} from "../../index.ts";
import { auditChange, pause, resume } from "./changes.ts";
import { checkedTypes, checkedUrl } from "./checks.ts";
import { type Described, describe, lockEndpoint, saveEndpoint, typesOf } from "./endpoints.ts";
import { PATIENCE_MS, topicOf } from "./lanes.ts";
import { SECRET_PREFIX } from "./send.ts";
import { type Endpoint, secretPlace } from "./tables.ts";

export const TOO_MANY_WEBHOOKS: ErrorKind = {
  code: "too_many_webhooks",
  status: 409,
  message: `There can be ${WEBHOOK_LIMITS.endpoints} webhooks. Delete one first.`,
};

type WithSecret = Described & { secret: string };

export async function createEndpoint(call: Call, input: NewWebhook): Promise<WithSecret> {
  const { description = "", events = null, paused } = input;
  const url = checkedUrl(input.url);
  const fields = {
    url,
    description,
    events: checkedTypes(call, events),
    pause_reason: paused ? ("admin" as const) : null,
    search_text: searchText(url, description),
    sealed_secret: "",
    lost: 0,
    created_at: now(call),
  };
  for await (const slot of freeSlots(call)) {
    try {
      return await atomically(call, async (tx) => {
        const id = await insertRow(tx.db, "auth_webhooks", { ...fields, slot });
        const endpoint = await lockEndpoint(tx.db, id);
        await auditChange(tx, "webhook_created", endpoint);
        await order(tx, endpoint);
        return giveSecret(tx, endpoint);
      });
    } catch (error) {
      // Another request took the slot.
      if (!(error instanceof ConstraintError)) throw error;
    }
  }
  throw new GatehouseError(TOO_MANY_WEBHOOKS);
}

async function* freeSlots({ db }: Call): AsyncGenerator<number> {
  const taken = await db.selectFrom("auth_webhooks").select("slot").execute();
  for (let slot = 0; slot < WEBHOOK_LIMITS.endpoints; slot++)
    if (!taken.some((endpoint) => endpoint.slot === slot)) yield slot;
}

export function updateEndpoint(call: Call, changes: WebhookChanges): Promise<Described> {
  return atomically(call, async (tx) => {
    const before = await lockEndpoint(tx.db, changes.id);
    const { description = before.description, events: types = typesOf(before) } = changes;
    const url = changes.url === undefined ? before.url : checkedUrl(changes.url);
    const events = checkedTypes(tx, types, typesOf(before));
    const isMoved = url !== before.url;
    let after = await saveEndpoint(tx.db, before, {
      url,
      description,
      events,
      search_text: searchText(url, description),
      ...(isMoved && { failing_since: null }),
    });

    if (events !== before.events) await order(tx, after);
    if (isMoved) await retryAllNow(tx, topicOf(after.id));
    if (isMoved || events !== before.events || description !== before.description)
      await auditChange(tx, "webhook_changed", after);
    if (changes.paused !== undefined)
      after = await (changes.paused ? pause(tx, after, "admin") : resume(tx, after));
    return describe(tx, after);
  });
}

/** Its courier finds no endpoint for what is left in the outbox, and drops that. */
export function deleteEndpoint(call: Call, id: number): Promise<void> {
  return atomically(call, async (tx) => {
    const endpoint = await lockEndpoint(tx.db, id);
    await cancelEvents(tx.db, topicOf(id));
    await tx.db.deleteFrom("auth_webhooks").where("id", "=", id).execute();
    await retryAllNow(tx, topicOf(id));
    await auditChange(tx, "webhook_deleted", endpoint);
  });
}

/** For a while both secrets sign, so that the receiver can change over without refusing anything. */
export function replaceSecret(call: Call, input: SecretChange): Promise<WithSecret> {
  const { id, overlap_seconds = WEBHOOK_LIMITS.usualOverlapSeconds } = input;
  return atomically(call, async (tx) => {
    const endpoint = await lockEndpoint(tx.db, id);
    await auditChange(tx, "webhook_secret_replaced", endpoint);
    // Sealed anew, since a change of APP_SECRET may have passed this column already.
    const previous = tx.secrets.open(secretPlace(endpoint), endpoint.sealed_secret);
    return giveSecret(tx, endpoint, {
      sealed_previous: overlap_seconds ? tx.secrets.seal(secretPlace(endpoint), previous) : null,
      previous_secret_until: overlap_seconds ? now(tx, overlap_seconds * SECOND) : null,
    });
  });
}

async function giveSecret(
  tx: Call,
  endpoint: Endpoint,
  more: Partial<Endpoint> = {},
): Promise<WithSecret> {
  const secret = SECRET_PREFIX + randomBytes(32).toString("base64");
  const sealed_secret = tx.secrets.seal(secretPlace(endpoint), secret);
  const saved = await saveEndpoint(tx.db, endpoint, { ...more, sealed_secret });
  return { ...(await describe(tx, saved)), secret };
}

function order({ db }: Call, endpoint: Endpoint): Promise<void> {
  return orderEvents(db, {
    topic: topicOf(endpoint.id),
    types: typesOf(endpoint),
    patienceMs: PATIENCE_MS,
  });
}
