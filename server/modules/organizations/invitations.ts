import { ORGANIZATION_LIMITS as LIMITS } from "../../../shared/modules/organizations/rules.ts";
import type { ByInvitation, NewInvitation } from "../../../shared/modules/organizations/schemas.ts";
import {
  accountKey,
  allEqual,
  type Call,
  DAY,
  fieldError,
  findAccount,
  hashToken,
  insertRow,
  type ListQuery,
  lockAccount,
  notFound,
  now,
  type Page,
  randomToken,
  readPage,
  type Selectable,
  type SignedInCall,
  searchText,
  transaction,
} from "../../index.ts";
import { ALREADY_MEMBER, pastLimit, TOO_MANY_INVITATIONS } from "./errors.ts";
import { mailInvitation } from "./mailing.ts";
import { requireRoom, withdraw } from "./membership.ts";
import { changing, holdStanding, requireHeld, requireManager, standingIn } from "./standing.ts";
import { findMember, record, type WithRoles, withRoles } from "./store.ts";
import type { InvitationsTable } from "./tables.ts";

const LIFETIME_MS = 7 * DAY;

type Row = Selectable<InvitationsTable>;
export type Invitation = WithRoles<Row>;

/** Those that can be accepted now. One whose sender is disabled cannot. */
function open(call: Call, match: Partial<Row>) {
  return call.db
    .selectFrom("auth_organization_invitations")
    .selectAll()
    .where(allEqual(match))
    .where("expires_at", ">", now(call))
    .where((eb) =>
      eb.exists(
        eb
          .selectFrom("users")
          .select("users.id")
          .whereRef("users.id", "=", "invited_by")
          .where("disabled", "=", false),
      ),
    );
}

export async function findInvitation(
  call: Call,
  match: Partial<Row>,
): Promise<Invitation | undefined> {
  const row = await open(call, match).executeTakeFirst();
  return row && withRoles(row);
}

export async function listInvitations(
  call: SignedInCall,
  query: ListQuery & { id: number },
): Promise<Page<Invitation>> {
  requireManager((await standingIn(call, query.id)).own);
  const page = await readPage(call.db, open(call, { organization_id: query.id }), query);
  return { ...page, data: page.data.map(withRoles) };
}

/** It replaces any earlier one to the same address. The reply never shows whether that has an account. */
export function invite(
  call: SignedInCall,
  { id, email, roles }: NewInvitation,
): Promise<Invitation> {
  return transaction(call, async (tx) => {
    await lockAccount(tx.db, call.user.id);
    const { organization, own } = await holdStanding(tx, id);
    const addressed = { organization_id: id, email_key: accountKey(email) };
    const earlier = await findInvitation(tx, addressed);
    await requireHeld(tx, own, [...roles, ...(earlier?.roles ?? [])]);

    const invitee = await findAccount(tx.db, email);
    if (invitee && (await findMember(tx.db, id, invitee.id)))
      throw fieldError(ALREADY_MEMBER, "email", ALREADY_MEMBER.message);
    await requireRoom(tx, id);
    await tx.db.deleteFrom("auth_organization_invitations").where(allEqual(addressed)).execute();
    if ((await open(tx, { organization_id: id }).execute()).length >= LIMITS.openInvitations)
      throw pastLimit(TOO_MANY_INVITATIONS, LIMITS.openInvitations);

    const link = { token: randomToken(), expires_at: now(tx, LIFETIME_MS) };
    await mailInvitation(tx, email, organization.name, link);
    const row = {
      ...addressed,
      invited_by: own.user_id,
      token_hash: hashToken(link.token),
      email,
      roles: roles.join(" "),
      search_text: searchText(email),
      created_at: now(tx),
      expires_at: link.expires_at,
    };
    const invitationId = await insertRow(tx.db, "auth_organization_invitations", row);
    await record(tx, "organization_invitation_sent", organization, {
      detail: `${email}; roles: ${roles.join(", ")}`,
      more: { invitation: { id: invitationId, email, roles } },
    });
    return withRoles({ ...row, id: invitationId });
  });
}

export function revokeInvitation(
  call: SignedInCall,
  { id, invitation_id }: ByInvitation,
): Promise<void> {
  return changing(call, id, async (tx, { organization, own }) => {
    requireManager(own);
    const invitation = await findInvitation(tx, { organization_id: id, id: invitation_id });
    if (!invitation) throw notFound("invitation");
    await requireHeld(tx, own, invitation.roles);
    await withdraw(tx, organization, invitation);
  });
}
