import type { ClientModule } from "../../index.ts";

export const organizations: ClientModule = {
  name: "organizations",
  pages: [
    {
      kind: "customer",
      path: "/organizations",
      label: "Organisations",
      labelKey: "organizations.title",
      load: () => import("./list-page.tsx"),
    },
    { kind: "customer", path: "/organizations/:id", load: () => import("./organization-page.tsx") },
    {
      kind: "admin",
      path: "/admin/organizations",
      label: "All organisations",
      load: () => import("./admin-page.tsx"),
    },
  ],
  slots: {
    header: () => import("./switcher.tsx"),
    invitation: () => import("./invitation-card.tsx"),
    adminUser: () => import("./admin-user-section.tsx"),
  },
  auditEvents: async () =>
    (await import("../../../shared/modules/organizations/events.ts")).ORGANIZATION_EVENTS,
};
