import { nothing } from "../../shared/fields.ts";
import {
  byLinkToken,
  emailChange,
  emailCorrection,
  linkFacts,
  linkRequest,
  passwordReset,
} from "../../shared/recovery.ts";
import { requestEmailChange, verifyEmail } from "../auth/recovery/address.ts";
import { correctEmail } from "../auth/recovery/correction.ts";
import { readLink } from "../auth/recovery/read-link.ts";
import { askForLink } from "../auth/recovery/requests.ts";
import { releaseEmail, resetPassword } from "../auth/recovery/reset.ts";
import { protectedProcedure, signInProcedure } from "../trpc/procedures.ts";
import { CONFIRMATION_ERRORS } from "../trpc/sign-in.ts";

/** Part of the `auth` router. */
export const recoveryProcedures = {
  forgotPassword: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/forgot-password", status: 202 },
      summary: "Mail a reset link, if the address has an account",
      errors: ["method_disabled"],
    })
    .input(linkRequest)
    .output(nothing)
    .mutation(({ ctx, input }) => askForLink(ctx, "reset", input)),

  // A write, so that the token travels in the body and stays out of proxies' logs.
  readLink: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/read-link" },
      summary: "Check that a link's token still works, without spending it",
    })
    .input(byLinkToken)
    .output(linkFacts)
    .mutation(({ ctx, input }) => readLink(ctx, input.token)),

  resetPassword: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/reset-password" },
      summary: "Choose a new password with a mailed token, and end every session",
      errors: ["method_disabled"],
    })
    .input(passwordReset)
    .output(nothing)
    .mutation(({ ctx, input }) => resetPassword(ctx, input)),

  releaseEmail: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/release-email" },
      summary: "With a reset link's token, take your address off an account that never verified it",
      errors: ["conflict"],
    })
    .input(byLinkToken)
    .output(nothing)
    .mutation(({ ctx, input }) => releaseEmail(ctx, input.token)),

  correctEmail: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/correct-email", status: 202 },
      summary: "Mail a link to another address, when you cannot verify the one you registered",
      errors: [
        "invalid_credentials",
        "mfa_required",
        "mfa_invalid",
        "account_disabled",
        "forbidden",
        "conflict",
      ],
    })
    .input(emailCorrection)
    .output(nothing)
    .mutation(({ ctx, input }) => correctEmail(ctx, input)),

  sendVerification: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/send-verification", status: 202 },
      summary: "Mail a verification link, if the address needs one",
    })
    .input(linkRequest)
    .output(nothing)
    .mutation(({ ctx, input }) => askForLink(ctx, "verify", input)),

  verifyEmail: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/verify-email" },
      summary: "Verify an address with a mailed token",
      errors: ["conflict"],
    })
    .input(byLinkToken)
    .output(nothing)
    .mutation(({ ctx, input }) => verifyEmail(ctx, input.token)),

  changeEmail: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/auth/change-email", status: 202 },
      summary: "Mail a link that makes another address yours",
      errors: CONFIRMATION_ERRORS,
    })
    .input(emailChange)
    .output(nothing)
    .mutation(({ ctx, input }) => requestEmailChange(ctx, input)),
};
