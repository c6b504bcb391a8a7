import type { ClientModule } from "../../index.ts";

const buttons = () => import("./buttons.tsx");

export const providers: ClientModule = {
  name: "providers",
  slots: {
    signIn: buttons,
    signUp: buttons,
    confirmation: () => import("./confirmation-option.tsx"),
    account: () => import("./account-section.tsx"),
  },
};
