import {
  byDelivery,
  delivery,
  deliveryQuery,
  deliveryWithBody,
  eventTypes,
  newWebhook,
  secretChange,
  webhook,
  webhookChanges,
  webhookQuery,
  webhookWithSecret,
} from "../../../shared/modules/webhooks/schemas.ts";
import {
  adminInPersonProcedure,
  adminProcedure,
  byId,
  nothing,
  pageOf,
  router,
} from "../../index.ts";
import { getDelivery, resend, retryAll, sendTest } from "./by-hand.ts";
import { listDeliveries } from "./deliveries.ts";
import { describe, getEndpoint, listEndpoints } from "./endpoints.ts";
import {
  createEndpoint,
  deleteEndpoint,
  replaceSecret,
  TOO_MANY_WEBHOOKS,
  updateEndpoint,
} from "./manage.ts";

// A key changes no endpoint: one that it had added would go on getting users' data after its deletion.
export const webhooksRouter = router({
  list: adminProcedure
    .meta({ rest: { method: "GET", path: "/webhooks" }, summary: "List the webhooks" })
    .input(webhookQuery)
    .output(pageOf(webhook))
    .query(({ ctx, input }) => listEndpoints(ctx, input)),

  events: adminProcedure
    .meta({ rest: { method: "GET", path: "/webhooks/events" }, summary: "List the types of event" })
    .output(eventTypes)
    .query(({ ctx }) => ({ data: [...new Set(ctx.plugs.events)].sort() })),

  create: adminInPersonProcedure
    .meta({
      rest: { method: "POST", path: "/webhooks", status: 201 },
      summary: "Add a webhook, whose secret is shown only once",
      errors: [TOO_MANY_WEBHOOKS],
    })
    .input(newWebhook)
    .output(webhookWithSecret)
    .mutation(({ ctx, input }) => createEndpoint(ctx, input)),

  get: adminProcedure
    .meta({ rest: { method: "GET", path: "/webhooks/:id" }, summary: "Read a webhook" })
    .input(byId)
    .output(webhook)
    .query(async ({ ctx, input }) => describe(ctx, await getEndpoint(ctx.db, input.id))),

  update: adminInPersonProcedure
    .meta({
      rest: { method: "PATCH", path: "/webhooks/:id" },
      summary: "Change, pause or resume a webhook",
    })
    .input(webhookChanges)
    .output(webhook)
    .mutation(({ ctx, input }) => updateEndpoint(ctx, input)),

  delete: adminInPersonProcedure
    .meta({
      rest: { method: "DELETE", path: "/webhooks/:id" },
      summary: "Delete a webhook, and all that waits for it",
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => deleteEndpoint(ctx, input.id)),

  replaceSecret: adminInPersonProcedure
    .meta({
      rest: { method: "POST", path: "/webhooks/:id/secret" },
      summary: "Replace a webhook's secret; the old one signs too for a while",
    })
    .input(secretChange)
    .output(webhookWithSecret)
    .mutation(({ ctx, input }) => replaceSecret(ctx, input)),

  test: adminProcedure
    .meta({
      rest: { method: "POST", path: "/webhooks/:id/test" },
      summary: "Send a test event, and wait for the reply",
    })
    .input(byId)
    .output(deliveryWithBody)
    .mutation(({ ctx, input }) => sendTest(ctx, input.id)),

  retry: adminProcedure
    .meta({
      rest: { method: "POST", path: "/webhooks/:id/retry", status: 202 },
      summary: "Try every event that failed again now",
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => retryAll(ctx, input.id)),

  deliveries: adminProcedure
    .meta({
      rest: { method: "GET", path: "/webhooks/:id/deliveries" },
      summary: "List a webhook's deliveries, with their replies",
    })
    .input(deliveryQuery)
    .output(pageOf(delivery))
    .query(({ ctx, input }) => listDeliveries(ctx, input)),

  delivery: adminProcedure
    .meta({
      rest: { method: "GET", path: "/webhooks/:id/deliveries/:delivery_id" },
      summary: "Read a delivery, with its body",
    })
    .input(byDelivery)
    .output(deliveryWithBody)
    .query(({ ctx, input }) => getDelivery(ctx, input)),

  resend: adminProcedure
    .meta({
      rest: { method: "POST", path: "/webhooks/:id/deliveries/:delivery_id/resend" },
      summary: "Send an event again, and wait for the reply",
    })
    .input(byDelivery)
    .output(deliveryWithBody)
    .mutation(({ ctx, input }) => resend(ctx, input)),
});
