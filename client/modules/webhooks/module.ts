import type { ClientModule } from "../../index.ts";

export const webhooks: ClientModule = {
  name: "webhooks",
  pages: [
    {
      kind: "admin",
      path: "/admin/webhooks",
      label: "Webhooks",
      load: () => import("./list-page.tsx"),
    },
    { kind: "admin", path: "/admin/webhooks/:id", load: () => import("./webhook-page.tsx") },
  ],
  slots: { overview: () => import("./overview-notice.tsx") },
  auditEvents: async () =>
    (await import("../../../shared/modules/webhooks/events.ts")).WEBHOOK_EVENTS,
};
