import {
  byInvitation,
  byToken,
  grant,
  invitation,
  invitationFacts,
  invitationQuery,
  newcomer,
  newInvitation,
  organization,
} from "../../../../shared/modules/organizations/schemas.ts";
import {
  deliverGrant,
  GATE_ERRORS,
  nothing,
  pageOf,
  protectedProcedure,
  router,
  signInProcedure,
} from "../../../index.ts";
import { accept, readInvitation, signUpInvited } from "../acceptance.ts";
import {
  ALREADY_MEMBER,
  TOO_MANY_INVITATIONS,
  TOO_MANY_MEMBERS,
  TOO_MANY_ORGANIZATIONS,
  WRONG_ACCOUNT,
} from "../errors.ts";
import { invite, listInvitations, revokeInvitation } from "../invitations.ts";

export const invitationsRouter = router({
  list: protectedProcedure
    .meta({
      rest: { method: "GET", path: "/organizations/:id/invitations" },
      summary: "List an organisation's open invitations",
      errors: ["forbidden"],
    })
    .input(invitationQuery)
    .output(pageOf(invitation))
    .query(({ ctx, input }) => listInvitations(ctx, input)),

  create: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/organizations/:id/invitations", status: 201 },
      summary: "Mail someone an invitation to an organisation",
      errors: ["forbidden", ALREADY_MEMBER, TOO_MANY_INVITATIONS, TOO_MANY_MEMBERS],
    })
    .input(newInvitation)
    .output(invitation)
    .mutation(({ ctx, input }) => invite(ctx, input)),

  delete: protectedProcedure
    .meta({
      rest: { method: "DELETE", path: "/organizations/:id/invitations/:invitation_id" },
      summary: "Withdraw an invitation to an organisation",
      errors: ["forbidden"],
    })
    .input(byInvitation)
    .output(nothing)
    .mutation(({ ctx, input }) => revokeInvitation(ctx, input)),

  // A mutation, so that the token is in no URL.
  read: signInProcedure
    .meta({
      rest: { method: "POST", path: "/invitations/read" },
      summary: "Read what an organisation's invitation offers",
    })
    .input(byToken)
    .output(invitationFacts)
    .mutation(({ ctx, input }) => readInvitation(ctx, input.token)),

  accept: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/invitations/accept" },
      summary: "Join the organisation that invited your email address",
      errors: [
        "forbidden",
        "email_unverified",
        WRONG_ACCOUNT,
        ALREADY_MEMBER,
        TOO_MANY_MEMBERS,
        TOO_MANY_ORGANIZATIONS,
      ],
    })
    .input(byToken)
    .output(organization)
    .mutation(({ ctx, input }) => accept(ctx, input.token)),

  register: signInProcedure
    .meta({
      rest: { method: "POST", path: "/invitations/register", status: 201 },
      summary: "Create an account for the invited email address, join, and sign in",
      errors: ["forbidden", "registration_closed", "conflict", TOO_MANY_MEMBERS, ...GATE_ERRORS],
    })
    .input(newcomer)
    .output(grant)
    .mutation(({ ctx, input }) => deliverGrant(ctx, input.mode, () => signUpInvited(ctx, input))),
});
