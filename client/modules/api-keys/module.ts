import { type Makers, mayMakeKeys } from "../../../shared/modules/api-keys/rules.ts";
import type { ClientModule } from "../../index.ts";

export const apiKeys: ClientModule = {
  name: "apiKeys",
  pages: [
    {
      kind: "customer",
      path: "/api-keys",
      label: "API keys",
      labelKey: "apiKeys.title",
      load: () => import("./keys-page.tsx"),
      isListed: (user, { makers }) => mayMakeKeys(makers as Makers, user),
    },
    {
      kind: "admin",
      path: "/admin/api-keys",
      label: "All API keys",
      load: () => import("./admin-page.tsx"),
    },
  ],
  slots: {
    account: () => import("./account-section.tsx"),
    adminUser: () => import("./user-section.tsx"),
  },
  auditEvents: async () =>
    (await import("../../../shared/modules/api-keys/events.ts")).API_KEY_EVENTS,
};
