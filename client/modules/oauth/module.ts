import { OAUTH_PAGES } from "../../../shared/modules/oauth/pages.ts";
import type { ClientModule } from "../../index.ts";

export const oauth: ClientModule = {
  name: "oauth",
  pages: [
    { kind: "bare", path: OAUTH_PAGES.consent, load: () => import("./consent-page.tsx") },
    { kind: "bare", path: OAUTH_PAGES.device, load: () => import("./device-page.tsx") },
    { kind: "bare", path: OAUTH_PAGES.signOut, load: () => import("./sign-out-page.tsx") },
    {
      kind: "admin",
      path: OAUTH_PAGES.clients,
      label: "OAuth clients",
      load: () => import("./clients-page.tsx"),
    },
  ],
  slots: { account: () => import("./connected-apps.tsx") },
  auditEvents: async () => (await import("../../../shared/modules/oauth/events.ts")).OAUTH_EVENTS,
};
