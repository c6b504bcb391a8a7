import {
  expecting,
  flag,
  id,
  listParameters,
  requiredText,
  text,
  time,
  wholeNumber,
  z,
} from "../../index.ts";
import { WEBHOOK_LIMITS } from "./limits.ts";

export const PAUSE_REASONS = ["admin", "failing", "gone"] as const;
export type PauseReason = (typeof PAUSE_REASONS)[number];

export const webhook = z
  .object({
    id,
    url: z.string(),
    description: z.string(),
    events: z.array(z.string()).nullable().describe("Null: every type, also those added later"),
    paused: z.boolean(),
    pause_reason: z.enum(PAUSE_REASONS).nullable(),
    failing_since: time.nullable().describe("The first failure since the last success"),
    held: z.int().describe("Events that wait until it is resumed"),
    failed: z.int().describe("Events that were given up, and can be sent again"),
    lost: z.int().describe("Events that grew too old to keep, and were never delivered"),
    previous_secret_until: time.nullable(),
    created_at: time,
  })
  .meta({ id: "Webhook" });
export type Webhook = z.output<typeof webhook>;

export const webhookWithSecret = webhook.extend({
  secret: z.string().describe("Shown only this once"),
});

const fields = {
  url: requiredText(WEBHOOK_LIMITS.url),
  description: text(WEBHOOK_LIMITS.description).trim().optional(),
  events: z
    .array(requiredText(32), expecting("a list of event types"))
    .min(1, "Name at least one. For every type, give null.")
    .max(WEBHOOK_LIMITS.eventTypes, `At most ${WEBHOOK_LIMITS.eventTypes} types.`)
    .nullish(),
  paused: flag.optional(),
  // Whoever sends one believes that deliveries will be signed with it.
  secret: z.null("Gatehouse makes the secret. POST /webhooks/:id/secret replaces it.").optional(),
};

export const newWebhook = z.object(fields);
export type NewWebhook = z.output<typeof newWebhook>;

export const webhookChanges = z.object({ ...fields, id, url: fields.url.optional() });
export type WebhookChanges = z.output<typeof webhookChanges>;

export const secretChange = z.object({
  id,
  overlap_seconds: wholeNumber(0, WEBHOOK_LIMITS.overlapSeconds).optional(),
});
export type SecretChange = z.output<typeof secretChange>;

export const webhookQuery = z.object(listParameters()).prefault({});
export const eventTypes = z.object({ data: z.array(z.string()) });

export const STATUSES = ["pending", "delivered", "failed", "held", "test_failed"] as const;
export type Status = (typeof STATUSES)[number];

export const delivery = z
  .object({
    id,
    event_id: z.int(),
    type: z.string(),
    status: z.enum(STATUSES),
    tries: z.int(),
    last_tried_at: time.nullable(),
    reply_status: z.int().nullable().describe("Of the last try. Null if there was no reply"),
    reply: z.string().nullable().describe("The start of the reply's body"),
    error: z.string().nullable().describe("Why there was no reply"),
    duration_ms: z.int().nullable(),
    created_at: time,
  })
  .meta({ id: "WebhookDelivery" });
export type Delivery = z.output<typeof delivery>;

export const deliveryWithBody = delivery.extend({ body: z.string().describe("As it is sent") });

export const byDelivery = z.object({ id, delivery_id: id });
export type ByDelivery = z.output<typeof byDelivery>;

export const deliveryQuery = z.object({
  ...listParameters(),
  id,
  status: z.enum(STATUSES, `Must be one of ${STATUSES.join(", ")}.`).optional(),
});
export type DeliveryQuery = z.output<typeof deliveryQuery>;
