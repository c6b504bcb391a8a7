import { byId, nothing } from "../../shared/fields.ts";
import { pageOf } from "../../shared/paging.ts";
import { session, sessionQuery } from "../../shared/sessions.ts";
import { endDevices } from "../auth/sessions/end.ts";
import { listSessions } from "../auth/sessions/list.ts";
import { protectedProcedure, router } from "../trpc/procedures.ts";

export const sessionsRouter = router({
  list: protectedProcedure
    .meta({ rest: { method: "GET", path: "/sessions" }, summary: "List your devices" })
    .input(sessionQuery)
    .output(pageOf(session))
    .query(({ ctx, input }) => listSessions(ctx, ctx.user.id, input)),

  delete: protectedProcedure
    .meta({ rest: { method: "DELETE", path: "/sessions/:id" }, summary: "Sign one device out" })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => endDevices(ctx, ctx.user.id, { only: input.id })),

  deleteOthers: protectedProcedure
    .meta({
      rest: { method: "DELETE", path: "/sessions/others" },
      summary: "Sign all your other devices out",
    })
    .output(nothing)
    .mutation(({ ctx }) => endDevices(ctx, ctx.user.id, { except: ctx.user.sessionId })),
});
