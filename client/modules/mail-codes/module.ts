import type { ClientModule } from "../../index.ts";

export const mailCodes: ClientModule = {
  name: "mailCodes",
  pages: [{ kind: "open", path: "/sign-in-link", load: () => import("./link-page.tsx") }],
  slots: {
    signIn: () => import("./sign-in-button.tsx"),
    signUp: () => import("./sign-up-button.tsx"),
    confirmation: () => import("./confirmation.tsx"),
  },
};
