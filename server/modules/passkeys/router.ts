import {
  creationOptions,
  newcomer,
  newPasskey,
  passkey,
  passkeyEnrolment,
  passkeyQuery,
  passkeySignIn,
  passkeySignUp,
  removal,
  renaming,
  requestOptions,
} from "../../../shared/modules/passkeys/schemas.ts";
import {
  byMfaToken,
  CONFIRMATION_ERRORS,
  confirmed,
  deliverGrant,
  deliverSignIn,
  GATE_ERRORS,
  grant,
  LIMITS,
  nothing,
  pageOf,
  protectedProcedure,
  removeOwnWayIn,
  router,
  signInProcedure,
} from "../../index.ts";
import { addPasskey, beginAddition, beginEnrolment, enrolPasskey } from "./add.ts";
import {
  CHALLENGE_INVALID,
  PASSKEY_INVALID,
  PASSKEY_TAKEN,
  PASSKEY_UNSUITABLE,
  TOO_MANY_PASSKEYS,
} from "./errors.ts";
import { beginSignUp, signUp } from "./sign-up.ts";
import { listPasskeys, renamePasskey } from "./store.ts";
import { beginConfirmation, beginSignIn, signIn } from "./use.ts";

const CREATION_ERRORS = [CHALLENGE_INVALID, PASSKEY_UNSUITABLE, PASSKEY_TAKEN];

export const passkeysRouter = router({
  signInOptions: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/passkey/options" },
      summary: "Get WebAuthn's request options, to sign in with a passkey",
    })
    .output(requestOptions)
    .mutation(({ ctx }) => beginSignIn(ctx)),

  signIn: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/passkey" },
      summary: "Sign in with a passkey",
      errors: [CHALLENGE_INVALID, PASSKEY_INVALID, ...GATE_ERRORS],
    })
    .input(passkeySignIn)
    .output(grant)
    .mutation(({ ctx, input }) =>
      deliverSignIn(ctx, input.mode, () => signIn(ctx, input.response)),
    ),

  signUpOptions: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/passkey/register/options" },
      summary: "Describe a new account, and get WebAuthn's creation options for its passkey",
      errors: ["registration_closed", "conflict"],
    })
    .input(newcomer)
    .output(creationOptions)
    .mutation(({ ctx, input }) => beginSignUp(ctx, input)),

  signUp: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/passkey/register", status: 201, emptyStatus: 202 },
      summary: "Create an account with a passkey, and sign in unless its address must be verified",
      errors: [...CREATION_ERRORS, "registration_closed", "conflict", ...GATE_ERRORS],
    })
    .input(passkeySignUp)
    .output(grant.optional())
    .mutation(({ ctx, input }) => deliverGrant(ctx, input.mode, () => signUp(ctx, input))),

  enrollOptions: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/mfa/passkey/options" },
      summary: "Get WebAuthn's creation options, when a sign-in needs a first factor",
      errors: ["mfa_token_invalid"],
    })
    .input(byMfaToken)
    .output(creationOptions)
    .mutation(({ ctx, input }) => beginEnrolment(ctx, input.mfa_token)),

  enroll: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/mfa/passkey" },
      summary: "Add a first passkey, and finish the sign-in that was waiting for one",
      errors: ["mfa_token_invalid", ...CREATION_ERRORS, ...GATE_ERRORS],
    })
    .input(passkeyEnrolment)
    .output(grant)
    .mutation(({ ctx, input }) => deliverSignIn(ctx, input.mode, () => enrolPasskey(ctx, input))),

  confirmOptions: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/auth/confirm/passkey/options" },
      summary: "Get WebAuthn's request options, for the `response` of /auth/confirm",
      errors: ["forbidden", "not_found"],
    })
    .output(requestOptions)
    .mutation(({ ctx }) => beginConfirmation(ctx)),

  createOptions: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/passkeys/options" },
      summary: "Get WebAuthn's creation options, to add a passkey",
      errors: [...CONFIRMATION_ERRORS, TOO_MANY_PASSKEYS],
    })
    .input(confirmed)
    .output(creationOptions)
    .mutation(({ ctx, input }) => beginAddition(ctx, input)),

  create: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/passkeys", status: 201 },
      summary: "Add a passkey",
      errors: [...CREATION_ERRORS, TOO_MANY_PASSKEYS, "forbidden"],
      bodyBytes: LIMITS.signInBodyBytes,
    })
    .input(newPasskey)
    .output(passkey)
    .mutation(({ ctx, input }) => addPasskey(ctx, input)),

  list: protectedProcedure
    .meta({ rest: { method: "GET", path: "/passkeys" }, summary: "List your passkeys" })
    .input(passkeyQuery)
    .output(pageOf(passkey))
    .query(({ ctx, input }) => listPasskeys(ctx.db, ctx.user.id, input)),

  rename: protectedProcedure
    .meta({
      rest: { method: "PATCH", path: "/passkeys/:id" },
      summary: "Rename one of your passkeys",
      errors: ["forbidden"],
    })
    .input(renaming)
    .output(passkey)
    .mutation(({ ctx, input }) => renamePasskey(ctx, input.id, input.name)),

  delete: protectedProcedure
    .meta({
      rest: { method: "DELETE", path: "/passkeys/:id" },
      summary: "Remove one of your passkeys, if you have another way to sign in",
      errors: [...CONFIRMATION_ERRORS, "last_sign_in_method"],
    })
    .input(removal)
    .output(nothing)
    .mutation(({ ctx, input }) => removeOwnWayIn(ctx, input, { kind: "passkey", id: input.id })),
});
