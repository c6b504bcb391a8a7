import {
  failedMail,
  failedMailQuery,
  overview,
  overviewQuery,
  rolesInUse,
  signingKeys,
  waitingMail,
  waitingMailQuery,
} from "../../shared/admin.ts";
import { byId, nothing } from "../../shared/fields.ts";
import { pageOf } from "../../shared/paging.ts";
import { findRolesInUse } from "../auth/accounts/roles-in-use.ts";
import { describeKeys } from "../auth/keys/describe.ts";
import { listFailed } from "../auth/outbox/failed.ts";
import { listWaiting, retryNow } from "../auth/outbox/waiting.ts";
import { readOverview } from "../auth/overview/overview.ts";
import { MAIL_QUEUE } from "../auth/recovery/mail-queue.ts";
import { adminProcedure, router } from "../trpc/procedures.ts";

const mailRouter = router({
  waiting: adminProcedure
    .meta({
      rest: { method: "GET", path: "/admin/mail/waiting" },
      summary: "List the mail that has yet to be sent",
    })
    .input(waitingMailQuery)
    .output(pageOf(waitingMail))
    .query(({ ctx, input }) => listWaiting(ctx, MAIL_QUEUE, input)),

  retry: adminProcedure
    .meta({
      rest: { method: "POST", path: "/admin/mail/waiting/:id/retry", status: 202 },
      summary: "Try a waiting mail again now",
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => retryNow(ctx, MAIL_QUEUE, input.id)),

  failed: adminProcedure
    .meta({
      rest: { method: "GET", path: "/admin/mail/failed" },
      summary: "List the mail that was given up",
    })
    .input(failedMailQuery)
    .output(pageOf(failedMail))
    .query(({ ctx, input }) => listFailed(ctx.db, MAIL_QUEUE, input)),
});

export const adminRouter = router({
  overview: adminProcedure
    .meta({
      rest: { method: "GET", path: "/admin/overview" },
      summary: "Count users, sessions, and each day's sign-ups, sign-ins and failures",
    })
    .input(overviewQuery)
    .output(overview)
    .query(({ ctx, input }) => readOverview(ctx, input.days)),

  roles: adminProcedure
    .meta({ rest: { method: "GET", path: "/admin/roles" }, summary: "List the roles in use" })
    .output(rolesInUse)
    .query(({ ctx }) => findRolesInUse(ctx.db)),

  keys: adminProcedure
    .meta({ rest: { method: "GET", path: "/admin/keys" }, summary: "List the signing keys" })
    .output(signingKeys)
    .query(({ ctx }) => describeKeys(ctx)),

  mail: mailRouter,
});
