import { z } from "zod";
import { confirmed } from "../../shared/confirmation.ts";
import { byId, nothing } from "../../shared/fields.ts";
import { pageOf } from "../../shared/paging.ts";
import { session, userSessionQuery } from "../../shared/sessions.ts";
import { newUser, profileChanges, user, userChanges, userQuery } from "../../shared/users.ts";
import { createUser } from "../auth/accounts/create.ts";
import { exportOwnData } from "../auth/accounts/export.ts";
import {
  deleteOwnAccount,
  deleteUser,
  updateOwnAccount,
  updateUser,
} from "../auth/accounts/manage.ts";
import { getAccount, listAccounts } from "../auth/accounts/store.ts";
import { guardAdminAccess, guardChanges, guardNewAdmin } from "../auth/derived.ts";
import { sendReset } from "../auth/recovery/requests.ts";
import { endDevices } from "../auth/sessions/end.ts";
import { listSessions } from "../auth/sessions/list.ts";
import { resetTotp } from "../auth/totp/manage.ts";
import {
  adminInPersonProcedure,
  adminProcedure,
  inPersonProcedure,
  protectedProcedure,
  router,
} from "../trpc/procedures.ts";
import { CONFIRMATION_ERRORS } from "../trpc/sign-in.ts";
import { invitationProcedures } from "./invitations.ts";
import { wayInProcedures } from "./ways-in.ts";

export const usersRouter = router({
  me: protectedProcedure
    .meta({ rest: { method: "GET", path: "/users/me" }, summary: "Read your account" })
    .output(user)
    .query(({ ctx }) => getAccount(ctx.db, ctx.user.id)),

  updateMe: protectedProcedure
    .meta({
      rest: { method: "PATCH", path: "/users/me" },
      summary: "Change your name, language or profile",
      errors: ["forbidden"],
    })
    .input(profileChanges)
    .output(user)
    .mutation(({ ctx, input }) => updateOwnAccount(ctx, input)),

  exportMe: inPersonProcedure
    .meta({
      rest: { method: "GET", path: "/users/me/export" },
      summary: "Download everything that is stored about you",
    })
    .output(z.record(z.string(), z.unknown()))
    .query(({ ctx }) => exportOwnData(ctx, ctx.exportModules)),

  deleteMe: protectedProcedure
    .meta({
      rest: { method: "DELETE", path: "/users/me" },
      summary: "Delete your account and all that it wrote",
      errors: [...CONFIRMATION_ERRORS, "last_admin"],
    })
    .input(confirmed)
    .output(nothing)
    .mutation(({ ctx, input }) => deleteOwnAccount(ctx, input)),

  list: adminProcedure
    .meta({ rest: { method: "GET", path: "/users" }, summary: "List users" })
    .input(userQuery)
    .output(pageOf(user))
    .query(({ ctx, input }) => listAccounts(ctx.db, input)),

  create: adminProcedure
    .meta({
      rest: { method: "POST", path: "/users", status: 201 },
      summary: "Create a user",
      errors: ["conflict"],
    })
    .input(newUser)
    .output(user)
    .mutation(async ({ ctx, input }) => {
      await guardNewAdmin(ctx, input.roles);
      return createUser(ctx, input);
    }),

  get: adminProcedure
    .meta({ rest: { method: "GET", path: "/users/:id" }, summary: "Read a user" })
    .input(byId)
    .output(user)
    .query(({ ctx, input }) => getAccount(ctx.db, input.id)),

  update: adminProcedure
    .meta({
      rest: { method: "PATCH", path: "/users/:id" },
      summary: "Change a user; new roles or disabling end their sessions",
      errors: ["conflict", "last_admin"],
    })
    .input(userChanges)
    .output(user)
    .mutation(async ({ ctx, input }) => updateUser(ctx, await guardChanges(ctx, input))),

  delete: adminProcedure
    .meta({
      rest: { method: "DELETE", path: "/users/:id" },
      summary: "Delete a user and all that they wrote",
      errors: ["last_admin"],
    })
    .input(byId)
    .output(nothing)
    .mutation(async ({ ctx, input }) => {
      await guardAdminAccess(ctx, input.id);
      await deleteUser(ctx, input.id);
    }),

  sessions: adminProcedure
    .meta({
      rest: { method: "GET", path: "/users/:id/sessions" },
      summary: "List a user's devices",
    })
    .input(userSessionQuery)
    .output(pageOf(session))
    .query(({ ctx, input }) => listSessions(ctx, input.id, input)),

  endSessions: adminProcedure
    .meta({
      rest: { method: "DELETE", path: "/users/:id/sessions" },
      summary: "Sign a user out everywhere",
      unlimited: true,
    })
    .input(byId)
    .output(nothing)
    .mutation(async ({ ctx, input }) => {
      await guardAdminAccess(ctx, input.id);
      await endDevices(ctx, input.id);
    }),

  sendReset: adminProcedure
    .meta({
      rest: { method: "POST", path: "/users/:id/send-reset", status: 202 },
      summary: "Mail a user a link to choose a new password",
      errors: ["conflict"],
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => sendReset(ctx, input.id)),

  ...invitationProcedures,
  ...wayInProcedures,

  resetTotp: adminInPersonProcedure
    .meta({
      rest: { method: "DELETE", path: "/users/:id/totp" },
      summary: "Remove a user's second factor",
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => resetTotp(ctx, input.id)),
});
