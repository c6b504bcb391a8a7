import { nothing } from "../../shared/fields.ts";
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
import { register } from "../auth/accounts/register.ts";
import { changePassword } from "../auth/passwords/change.ts";
import { signIn } from "../auth/sign-in.ts";
import { countApart, countRefresh } from "../trpc/allowances.ts";
import { deliverGrant, logOut, refreshCookie, refreshSession } from "../trpc/cookie-mode.ts";
import { protectedProcedure, router, signInProcedure } from "../trpc/procedures.ts";
import { deliverRenewal } from "../trpc/renewal.ts";
import { accept } from "./invitations.ts";
import { recoveryProcedures } from "./recovery.ts";
import { totpRouter } from "./totp.ts";

export const login = signInProcedure
  .meta({
    rest: { method: "POST", path: "/auth/login", alias: "/login" },
    summary: "Sign in with a username or an email address",
    errors: [
      "invalid_credentials",
      "mfa_required",
      "mfa_invalid",
      "account_disabled",
      "email_unverified",
      "cross_site_request",
    ],
  })
  .input(credentials)
  .output(grant)
  .mutation(({ ctx, input }) => deliverGrant(ctx, input.mode, () => signIn(ctx, input)));

export const authRouter = router({
  register: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/register", status: 201, emptyStatus: 202 },
      summary: "Create an account and sign in, unless its address must be verified first",
      errors: ["registration_closed", "conflict", "cross_site_request"],
    })
    .input(registration)
    .output(grant.optional())
    .mutation(({ ctx, input }) => deliverGrant(ctx, input.mode, () => register(ctx, input))),

  setup: signInProcedure
    .meta({
      rest: { method: "POST", path: "/auth/setup", status: 201 },
      summary: "Create the first admin, with the token of the link printed at start",
      errors: ["conflict", "cross_site_request"],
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
      errors: ["refresh_invalid"],
      token: "optional",
      unlimited: true,
    })
    .input(logoutRequest)
    .output(nothing)
    .mutation(({ ctx, input }) => logOut(ctx, input)),

  changePassword: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/auth/password", emptyStatus: 204 },
      summary: "Change your password and end your other sessions",
      errors: ["invalid_credentials"],
      unlimited: true,
    })
    .input(passwordChange)
    .output(grant.optional())
    .mutation(async ({ ctx, input }) => {
      await countApart(ctx, ctx.user);
      return deliverRenewal(ctx, input, () => changePassword(ctx, input));
    }),

  acceptInvitation: accept,
  ...recoveryProcedures,
  totp: totpRouter,
});
