import { grantWithCodes, totpSetup } from "../../shared/recovery.ts";
import { byMfaToken, grant, secondStep } from "../../shared/sign-in.ts";
import { beginTotpEnrolment, enrolTotp, giveCode } from "../auth/gate/second-step.ts";
import { newRecoveryCodes } from "../auth/totp/codes.ts";
import { router, signInProcedure } from "../trpc/procedures.ts";
import { deliverSignIn, GATE_ERRORS } from "../trpc/sign-in.ts";

/** The steps that a sign-in takes with an `mfa_token`. */
export const mfaRouter = router({
  verify: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/mfa" },
      summary: "Finish a sign-in with a code from the authenticator app, or a recovery code",
      errors: ["mfa_token_invalid", "mfa_invalid", ...GATE_ERRORS],
    })
    .input(secondStep)
    .output(grant)
    .mutation(({ ctx, input }) => deliverSignIn(ctx, input.mode, () => giveCode(ctx, input))),

  setUpTotp: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/mfa/totp/setup" },
      summary: "Get a secret for an authenticator app, when a sign-in needs a first factor",
      errors: ["mfa_token_invalid", ...GATE_ERRORS],
    })
    .input(byMfaToken)
    .output(totpSetup)
    .mutation(({ ctx, input }) => beginTotpEnrolment(ctx, input.mfa_token)),

  enableTotp: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/mfa/totp/enable" },
      summary: "Turn two-step sign-in on with a first code, and finish the sign-in",
      errors: ["mfa_token_invalid", "mfa_invalid", ...GATE_ERRORS],
    })
    .input(secondStep)
    .output(grantWithCodes)
    .mutation(async ({ ctx, input }) => {
      const recovery_codes = newRecoveryCodes();
      const signIn = () => enrolTotp(ctx, input, recovery_codes);
      return { ...(await deliverSignIn(ctx, input.mode, signIn)), recovery_codes };
    }),
});
