import {
  byLink,
  codeRequest,
  codeSignIn,
  linkFacts,
} from "../../../shared/modules/mail-codes/schemas.ts";
import {
  deliverSignIn,
  GATE_ERRORS,
  grant,
  nothing,
  protectedProcedure,
  router,
  signInProcedure,
} from "../../index.ts";
import { mailConfirmationCode } from "./confirm.ts";
import { CODE_INVALID } from "./errors.ts";
import { mailSignInCode, readLink, signInByMail } from "./sign-in.ts";

export const mailCodesRouter = router({
  send: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/code", status: 202 },
      summary: "Mail a code and a link that sign in. The reply is the same for any address",
    })
    .input(codeRequest)
    .output(nothing)
    .mutation(({ ctx, input }) => mailSignInCode(ctx, input)),

  readLink: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/code/read-link" },
      summary: "Learn which address a sign-in link is for, without using it",
    })
    .input(byLink)
    .output(linkFacts)
    .mutation(({ ctx, input }) => readLink(ctx, input.token)),

  verify: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/code/verify" },
      summary: "Sign in, or create an account, with a mailed code or its link's token",
      errors: [CODE_INVALID, "registration_closed", ...GATE_ERRORS],
    })
    .input(codeSignIn)
    .output(grant)
    .mutation(({ ctx, input }) => deliverSignIn(ctx, input.mode, () => signInByMail(ctx, input))),

  sendConfirmation: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/auth/confirm/code", status: 202 },
      summary: "Mail your verified address a code, for the `code` of /auth/confirm",
      errors: ["email_unverified", "forbidden"],
    })
    .output(nothing)
    .mutation(({ ctx }) => mailConfirmationCode(ctx)),
});
