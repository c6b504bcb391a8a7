import { byId, nothing } from "../../shared/fields.ts";
import {
  acceptance,
  invitation,
  invitationQuery,
  newInvitation,
} from "../../shared/invitations.ts";
import { pageOf } from "../../shared/paging.ts";
import { grant } from "../../shared/sign-in.ts";
import {
  acceptInvitation,
  invite,
  listInvitations,
  revokeInvitation,
} from "../auth/accounts/invitations.ts";
import { guardNewAdmin } from "../auth/derived.ts";
import { deliverGrant } from "../trpc/cookie-mode.ts";
import { adminProcedure, signInProcedure } from "../trpc/procedures.ts";
import { GATE_ERRORS } from "../trpc/sign-in.ts";

/** Part of the `users` router. */
export const invitationProcedures = {
  invite: adminProcedure
    .meta({
      rest: { method: "POST", path: "/users/invitations", status: 201 },
      summary: "Mail someone a link that creates their account",
      errors: ["conflict"],
    })
    .input(newInvitation)
    .output(invitation)
    .mutation(async ({ ctx, input }) => {
      await guardNewAdmin(ctx, input.roles);
      return invite(ctx, input);
    }),

  invitations: adminProcedure
    .meta({
      rest: { method: "GET", path: "/users/invitations" },
      summary: "List the open invitations",
    })
    .input(invitationQuery)
    .output(pageOf(invitation))
    .query(({ ctx, input }) => listInvitations(ctx, input)),

  revokeInvitation: adminProcedure
    .meta({
      rest: { method: "DELETE", path: "/users/invitations/:id" },
      summary: "Withdraw an invitation",
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => revokeInvitation(ctx, input.id)),
};

/** Part of the `auth` router. */
export const accept = signInProcedure
  .meta({
    rest: { method: "POST", path: "/auth/accept-invitation", status: 201 },
    summary: "Create the account that you were invited to, and sign in",
    errors: ["conflict", ...GATE_ERRORS],
  })
  .input(acceptance)
  .output(grant)
  .mutation(({ ctx, input }) => deliverGrant(ctx, input.mode, () => acceptInvitation(ctx, input)));
