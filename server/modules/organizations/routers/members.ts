import {
  byMember,
  member,
  memberChanges,
  memberQuery,
} from "../../../../shared/modules/organizations/schemas.ts";
import { nothing, pageOf, protectedProcedure, router } from "../../../index.ts";
import { LAST_OWNER } from "../errors.ts";
import { changeMember, dismissMember, listMembers } from "../members.ts";
import { standingIn } from "../standing.ts";

export const membersRouter = router({
  list: protectedProcedure
    .meta({
      rest: { method: "GET", path: "/organizations/:id/members" },
      summary: "List an organisation's members",
    })
    .input(memberQuery)
    .output(pageOf(member))
    .query(async ({ ctx, input }) => {
      await standingIn(ctx, input.id);
      return listMembers(ctx.db, input);
    }),

  update: protectedProcedure
    .meta({
      rest: { method: "PATCH", path: "/organizations/:id/members/:user_id" },
      summary: "Change a member's roles",
      errors: ["forbidden", LAST_OWNER],
    })
    .input(memberChanges)
    .output(member)
    .mutation(({ ctx, input }) => changeMember(ctx, input)),

  delete: protectedProcedure
    .meta({
      rest: { method: "DELETE", path: "/organizations/:id/members/:user_id" },
      summary: "Remove a member, or leave",
      errors: ["forbidden", LAST_OWNER],
    })
    .input(byMember)
    .output(nothing)
    .mutation(({ ctx, input }) => dismissMember(ctx, input)),
});
