import { confirmed } from "../../shared/confirmation.ts";
import { nothing } from "../../shared/fields.ts";
import {
  recoveryCodes,
  renewedCodes,
  totpConfirmation,
  totpRemoval,
  totpSetup,
} from "../../shared/recovery.ts";
import { newRecoveryCodes } from "../auth/totp/codes.ts";
import { disableTotp, enableTotp, renewRecoveryCodes, setUpTotp } from "../auth/totp/manage.ts";
import { protectedProcedure, router } from "../trpc/procedures.ts";
import { deliverRenewal } from "../trpc/renewal.ts";
import { CONFIRMATION_ERRORS } from "../trpc/sign-in.ts";

export const totpRouter = router({
  setup: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/auth/totp/setup" },
      summary: "Get a secret for an authenticator app",
      errors: [...CONFIRMATION_ERRORS, "conflict"],
    })
    .input(confirmed)
    .output(totpSetup)
    .mutation(({ ctx, input }) => setUpTotp(ctx, input)),

  enable: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/auth/totp/enable" },
      summary: "Turn two-step sign-in on with a first code, and end your other sessions",
      errors: ["mfa_invalid", "conflict"],
    })
    .input(totpConfirmation)
    .output(recoveryCodes)
    .mutation(async ({ ctx, input }) => {
      const recovery_codes = newRecoveryCodes();
      const grant = await deliverRenewal(ctx, input, () => enableTotp(ctx, input, recovery_codes));
      return { ...grant, recovery_codes };
    }),

  renewCodes: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/auth/totp/recovery-codes" },
      summary: "Replace your recovery codes",
      errors: [...CONFIRMATION_ERRORS, "mfa_invalid", "conflict"],
    })
    .input(totpRemoval)
    .output(renewedCodes)
    .mutation(({ ctx, input }) => renewRecoveryCodes(ctx, input)),

  disable: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/auth/totp/disable" },
      summary: "Turn two-step sign-in off",
      errors: [...CONFIRMATION_ERRORS, "mfa_invalid", "conflict"],
    })
    .input(totpRemoval)
    .output(nothing)
    .mutation(({ ctx, input }) => disableTotp(ctx, input)),
});
