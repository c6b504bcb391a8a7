import {
  byMember,
  member,
  memberQuery,
  overseenOrganization,
  oversightQuery,
} from "../../../../shared/modules/organizations/schemas.ts";
import {
  adminInPersonProcedure,
  adminProcedure,
  byId,
  nothing,
  pageOf,
  router,
} from "../../../index.ts";
import { listMembers } from "../members.ts";
import { appointOwner, deleteAny, listAll } from "../oversight.ts";
import { organizations } from "../store.ts";

export const oversightRouter = router({
  list: adminProcedure
    .meta({
      rest: { method: "GET", path: "/admin/organizations" },
      summary: "List every organisation, or one user's",
    })
    .input(oversightQuery)
    .output(pageOf(overseenOrganization))
    .query(({ ctx, input }) => listAll(ctx.db, input)),

  members: adminProcedure
    .meta({
      rest: { method: "GET", path: "/admin/organizations/:id/members" },
      summary: "List any organisation's members",
    })
    .input(memberQuery)
    .output(pageOf(member))
    .query(async ({ ctx, input }) => {
      await organizations.get(ctx.db, { id: input.id });
      return listMembers(ctx.db, input);
    }),

  appointOwner: adminInPersonProcedure
    .meta({
      rest: { method: "POST", path: "/admin/organizations/:id/owners" },
      summary: "Make one of any organisation's members an owner",
    })
    .input(byMember)
    .output(nothing)
    .mutation(({ ctx, input }) => appointOwner(ctx, input)),

  delete: adminInPersonProcedure
    .meta({
      rest: { method: "DELETE", path: "/admin/organizations/:id" },
      summary: "Delete any organisation",
      errors: ["forbidden", "conflict"],
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => deleteAny(ctx, input.id)),
});
