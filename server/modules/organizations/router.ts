import {
  byMember,
  newOrganization,
  organization,
  organizationChanges,
  organizationQuery,
  organizationToken,
} from "../../../shared/modules/organizations/schemas.ts";
import { byId, nothing, pageOf, protectedProcedure, router } from "../../index.ts";
import { LAST_OWNER, TOO_MANY_ORGANIZATIONS } from "./errors.ts";
import { handOver } from "./members.ts";
import { create, deleteOwn, getOwn, listOwn, update } from "./organizations.ts";
import { invitationsRouter } from "./routers/invitations.ts";
import { membersRouter } from "./routers/members.ts";
import { oversightRouter } from "./routers/oversight.ts";
import { issueToken } from "./tokens.ts";

/** These read the caller's membership from the database, so they need no organisation token. */
export const organizationsRouter = router({
  list: protectedProcedure
    .meta({ rest: { method: "GET", path: "/organizations" }, summary: "List your organisations" })
    .input(organizationQuery)
    .output(pageOf(organization))
    .query(({ ctx, input }) => listOwn(ctx, input)),

  create: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/organizations", status: 201 },
      summary: "Create an organisation, and become its owner",
      errors: ["forbidden", "conflict", TOO_MANY_ORGANIZATIONS],
    })
    .input(newOrganization)
    .output(organization)
    .mutation(({ ctx, input }) => create(ctx, input)),

  get: protectedProcedure
    .meta({
      rest: { method: "GET", path: "/organizations/:id" },
      summary: "Read one of your organisations",
    })
    .input(byId)
    .output(organization)
    .query(({ ctx, input }) => getOwn(ctx, input.id)),

  update: protectedProcedure
    .meta({
      rest: { method: "PATCH", path: "/organizations/:id" },
      summary: "Change an organisation's name or slug",
      errors: ["forbidden", "conflict"],
    })
    .input(organizationChanges)
    .output(organization)
    .mutation(({ ctx, input }) => update(ctx, input)),

  delete: protectedProcedure
    .meta({
      rest: { method: "DELETE", path: "/organizations/:id" },
      summary: "Delete an organisation and all that is its",
      errors: ["forbidden", "conflict"],
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => deleteOwn(ctx, input.id)),

  handOver: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/organizations/:id/hand-over" },
      summary: "Make a member an owner, and yourself an admin",
      errors: ["forbidden", LAST_OWNER],
    })
    .input(byMember)
    .output(nothing)
    .mutation(({ ctx, input }) => handOver(ctx, input)),

  token: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/organizations/:id/token" },
      summary: "Get a token that names the organisation and your roles in it",
      errors: ["forbidden"],
    })
    .input(byId)
    .output(organizationToken)
    .mutation(({ ctx, input }) => issueToken(ctx, input.id)),

  members: membersRouter,
  invitations: invitationsRouter,
  admin: oversightRouter,
});
