import { WEBHOOK_EVENTS } from "../../../shared/modules/webhooks/events.ts";
import { MINUTE, type Module } from "../../index.ts";
import { webhookCourier } from "./courier.ts";
import { webhooksRouter } from "./router.ts";
import { sweepWebhooks } from "./sweep.ts";
import { migrations, sealed } from "./tables.ts";

export const webhooks: Module<typeof webhooksRouter> = {
  // Anyone is an admin of the demo, and could have it call any address.
  isOn: (config) => !config.demo,
  events: WEBHOOK_EVENTS,
  migrations,
  sealed,
  router: webhooksRouter,
  pages: ["/admin/webhooks", "/admin/webhooks/:id"],
  couriers: (services) => [webhookCourier(services)],
  jobs: [{ name: "sweep webhook deliveries", pauseMs: MINUTE, run: sweepWebhooks }],
};
