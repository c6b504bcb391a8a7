import { byId, nothing } from "../../shared/fields.ts";
import { pageOf } from "../../shared/paging.ts";
import { session, sessionQuery } from "../../shared/sessions.ts";
import { grant, othersSignOut } from "../../shared/sign-in.ts";
import { endDevices } from "../auth/sessions/end.ts";
import { listSessions } from "../auth/sessions/list.ts";
import { signOutOthers } from "../auth/sessions/renew.ts";
import { countApart } from "../trpc/allowances.ts";
import { inPersonProcedure, router } from "../trpc/procedures.ts";
import { deliverRenewal } from "../trpc/renewal.ts";
import { CONFIRMATION_ERRORS } from "../trpc/sign-in.ts";

export const sessionsRouter = router({
  list: inPersonProcedure
    .meta({ rest: { method: "GET", path: "/sessions" }, summary: "List your devices" })
    .input(sessionQuery)
    .output(pageOf(session))
    .query(({ ctx, input }) => listSessions(ctx, ctx.user.id, input)),

  delete: inPersonProcedure
    .meta({
      rest: { method: "DELETE", path: "/sessions/:id" },
      summary: "Sign one device out",
      unlimited: true,
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => endDevices(ctx, ctx.user.id, { only: input.id })),

  deleteOthers: inPersonProcedure
    .meta({
      rest: { method: "DELETE", path: "/sessions/others", emptyStatus: 204 },
      summary: "Sign all your other devices out",
      errors: CONFIRMATION_ERRORS,
      unlimited: true,
    })
    .input(othersSignOut)
    .output(grant.optional())
    .mutation(async ({ ctx, input }) => {
      if (input.renew) await countApart(ctx, ctx.user);
      return deliverRenewal(ctx, input, () => signOutOthers(ctx, input));
    }),
});
