import { byId, nothing } from "../../shared/fields.ts";
import { wayInOfUser, waysIn } from "../../shared/ways-in.ts";
import { getAccount } from "../auth/accounts/store.ts";
import type { Call } from "../auth/call.ts";
import { revokeWayIn } from "../auth/ways-in/change.ts";
import { listWaysIn } from "../auth/ways-in/list.ts";
import { adminInPersonProcedure, adminProcedure, protectedProcedure } from "../trpc/procedures.ts";

async function waysOf(call: Call, userId: number) {
  return { data: await listWaysIn(call, await getAccount(call.db, userId)) };
}

/** Part of the `users` router. */
export const wayInProcedures = {
  mySignInMethods: protectedProcedure
    .meta({
      rest: { method: "GET", path: "/users/me/sign-in-methods" },
      summary: "List your ways to sign in",
    })
    .output(waysIn)
    .query(({ ctx }) => waysOf(ctx, ctx.user.id)),

  signInMethods: adminProcedure
    .meta({
      rest: { method: "GET", path: "/users/:id/sign-in-methods" },
      summary: "List a user's ways to sign in",
    })
    .input(byId)
    .output(waysIn)
    .query(({ ctx, input }) => waysOf(ctx, input.id)),

  removeSignInMethod: adminInPersonProcedure
    .meta({
      rest: { method: "DELETE", path: "/users/:id/sign-in-methods/:kind/:method_id" },
      summary: "Remove one of a user's ways to sign in, and end their sessions",
      errors: ["conflict"],
    })
    .input(wayInOfUser)
    .output(nothing)
    .mutation(({ ctx, input: { id, kind, method_id } }) =>
      revokeWayIn(ctx, id, { kind, id: method_id }),
    ),
};
