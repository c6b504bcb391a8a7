import type { ClientModule } from "../../index.ts";

export const passkeys: ClientModule = {
  name: "passkeys",
  factor: "passkey",
  autocomplete: "webauthn",
  slots: {
    signIn: () => import("./sign-in-button.tsx"),
    signUp: () => import("./sign-up-button.tsx"),
    secondStep: () => import("./second-step.tsx"),
    enrolment: () => import("./enrolment.tsx"),
    confirmation: () => import("./confirmation.tsx"),
    account: () => import("./account-section.tsx"),
  },
};
