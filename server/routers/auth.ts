import { z } from "zod";
import { confirmed, issuedConfirmation, proofOfPresence } from "../../shared/confirmation.ts";
import { nothing } from "../../shared/fields.ts";
import { LIMITS } from "../../shared/limits.ts";
import {
  credentials,
  firstAdmin,
  grant,
  logoutRequest,
  passwordChange,
  refreshRequest,
  registration,
} from "../../shared/sign-in.ts";
import { createFirstAdmin } from "../auth/accounts/first-admin.ts";
import { BY_PASSWORD, register } from "../auth/accounts/register.ts";
import { confirm } from "../auth/confirmation/confirm.ts";
import { changePassword } from "../auth/passwords/change.ts";
import { signInWithPassword } from "../auth/sign-in.ts";
import { removeOwnWayIn } from "../auth/ways-in/change.ts";
import { countApart, countRefresh } from "../trpc/allowances.ts";
import { deliverGrant, logOut, refreshCookie, refreshSession } from "../trpc/cookie-mode.ts";
import { protectedProcedure, router, signInProcedure } from "../trpc/procedures.ts";
import { deliverRenewal } from "../trpc/renewal.ts";
import { CONFIRMATION_ERRORS, deliverSignIn, GATE_ERRORS } from "../trpc/sign-in.ts";
import { accept } from "./invitations.ts";
import { mfaRouter } from "./mfa.ts";
import { recoveryProcedures } from "./recovery.ts";
import { totpRouter } from "./totp.ts";

export const login = signInProcedure
  .meta({
    rest: { method: "POST", path: "/auth/login", alias: "/login" },
    summary: "Sign in with a username or an email address",
    errors: [...GATE_ERRORS, "mfa_invalid"],
  })
  .input(credentials)
  .output(grant)
  .mutation(({ ctx, input }) =>
    deliverSignIn(ctx, input.mode, () => signInWithPassword(ctx, input)),
  );

export const authRouter = router({
  register: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/register", status: 201, emptyStatus: 202 },
      summary: "Create an account and sign in, unless its address must be verified first",
      errors: ["registration_closed", "conflict", ...GATE_ERRORS],
    })
    .input(registration)
    .output(grant.optional())
    .mutation(({ ctx, input }) =>
      deliverGrant(ctx, input.mode, () => register(ctx, input, BY_PASSWORD)),
    ),

  setup: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/setup", status: 201 },
      summary: "Create the first admin, with the token of the link printed at start",
      errors: ["conflict", ...GATE_ERRORS],
    })
    .input(firstAdmin)
    .output(grant)
    .mutation(({ ctx, input }) =>
      deliverGrant(ctx, input.mode, () => createFirstAdmin(ctx, input)),
    ),

  refresh: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/refresh" },
      summary: "Trade a refresh token, or the cookie, for a new grant",
      errors: ["refresh_invalid", "cross_site_request"],
      unlimited: true,
    })
    .input(refreshRequest)
    .output(grant)
    .mutation(async ({ ctx, input }) => {
      await countRefresh(ctx, input.refresh_token || refreshCookie(ctx));
      return refreshSession(ctx, input);
    }),

  logout: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/logout" },
      summary: "End this session, or all of yours, by access token, refresh token or cookie",
      errors: ["refresh_invalid", "forbidden"],
      token: "optional",
      unlimited: true,
    })
    .input(logoutRequest)
    .output(nothing)
    .mutation(({ ctx, input }) => logOut(ctx, input)),

  claims: protectedProcedure
    .meta({
      rest: { method: "GET", path: "/auth/claims" },
      summary: "Read what your token or key says. A verifier looks a key up here",
      unlimited: true,
    })
    .output(z.record(z.string(), z.unknown()))
    .query(({ ctx }) => ctx.user.claims),

  changePassword: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/auth/password", emptyStatus: 204 },
      summary: "Change your password and end your other sessions",
      errors: CONFIRMATION_ERRORS,
      unlimited: true,
    })
    .input(passwordChange)
    .output(grant.optional())
    .mutation(async ({ ctx, input }) => {
      await countApart(ctx, ctx.user);
      return deliverRenewal(ctx, input, () => changePassword(ctx, input));
    }),

  removePassword: protectedProcedure
    .meta({
      rest: { method: "DELETE", path: "/auth/password" },
      summary: "Remove your password, if you have another way to sign in",
      errors: [...CONFIRMATION_ERRORS, "not_found", "last_sign_in_method"],
    })
    .input(confirmed)
    .output(nothing)
    .mutation(({ ctx, input }) => removeOwnWayIn(ctx, input, { kind: "password", id: 0 })),

  confirm: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/auth/confirm" },
      summary: "Show that it is you, for five minutes of changes that ask for that",
      errors: [...CONFIRMATION_ERRORS, "mfa_invalid"],
      bodyBytes: LIMITS.signInBodyBytes,
      unlimited: true,
    })
    .input(proofOfPresence)
    .output(issuedConfirmation)
    .mutation(async ({ ctx, input }) => {
      await countApart(ctx, ctx.user);
      return confirm(ctx, input);
    }),

  mfa: mfaRouter,
  acceptInvitation: accept,
  ...recoveryProcedures,
  totp: totpRouter,
});
