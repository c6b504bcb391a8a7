import {
  isOwner,
  ORGANIZATION_LIMITS as LIMITS,
  mayGrant,
} from "../../../shared/modules/organizations/rules.ts";
import {
  type Account,
  allEqual,
  GatehouseError,
  notFound,
  now,
  type Transaction,
} from "../../index.ts";
import {
  ALREADY_MEMBER,
  LAST_OWNER,
  pastLimit,
  TOO_MANY_MEMBERS,
  TOO_MANY_ORGANIZATIONS,
} from "./errors.ts";
import {
  countMembers,
  findMember,
  type Membership,
  type OrganizationRow,
  record,
  withRoles,
} from "./store.ts";
import { endTokens } from "./tokens.ts";

// The only writes to a member's row. The organisation must be locked, and the caller's right checked.

const columnsFor = (roles: string[]) => ({
  roles: [...new Set(roles)].sort().join(" "),
  is_owner: isOwner(roles),
});

/** The account must be locked too. */
export async function addMember(
  tx: Transaction,
  organization: OrganizationRow,
  { id: user_id, username }: Account,
  roles: string[],
): Promise<void> {
  const organization_id = organization.id;
  if (await findMember(tx.db, organization_id, user_id)) throw new GatehouseError(ALREADY_MEMBER);
  if ((await countMembers(tx.db, { user_id })) >= LIMITS.membershipsPerUser)
    throw pastLimit(TOO_MANY_ORGANIZATIONS, LIMITS.membershipsPerUser);
  await requireRoom(tx, organization_id);

  const row = { organization_id, user_id, ...columnsFor(roles), created_at: now(tx) };
  await tx.db.insertInto("auth_organization_members").values(row).execute();
  await record(tx, "organization_member_added", organization, {
    about: { user_id, username },
    detail: `roles: ${roles.join(", ")}`,
    more: { roles },
  });
}

export async function requireRoom({ db }: Transaction, organization_id: number): Promise<void> {
  if ((await countMembers(db, { organization_id })) >= LIMITS.members)
    throw pastLimit(TOO_MANY_MEMBERS, LIMITS.members);
}

export async function getMember(
  { db }: Transaction,
  id: number,
  userId: number,
): Promise<Membership> {
  const member = await findMember(db, id, userId);
  if (!member) throw notFound("member");
  return member;
}

export async function setRoles(
  tx: Transaction,
  organization: OrganizationRow,
  member: Membership,
  wanted: string[],
): Promise<void> {
  const columns = columnsFor(wanted);
  if (columns.roles === member.roles.join(" ")) return;
  const { roles } = withRoles(columns);
  const update = tx.db.updateTable("auth_organization_members").set(columns);
  await update.where("id", "=", member.id).execute();
  await settle(tx, organization, member, roles);
  await record(tx, "organization_roles_changed", organization, {
    about: member,
    detail: `${member.roles.join(", ")} → ${roles.join(", ")}`,
    more: { roles, previous_roles: member.roles },
  });
}

export async function removeMember(
  tx: Transaction,
  organization: OrganizationRow,
  member: Membership,
): Promise<void> {
  await tx.db.deleteFrom("auth_organization_members").where("id", "=", member.id).execute();
  await settle(tx, organization, member, []);
  await record(tx, "organization_member_removed", organization, {
    about: member,
    more: { previous_roles: member.roles },
  });
}

/** Refuses to delete an only owner. What the account wrote for its organisations stays. */
export async function leaveAll(tx: Transaction, userId: number): Promise<void> {
  const memberships = tx.db.selectFrom("auth_organization_members").where("user_id", "=", userId);
  const own = memberships.select("organization_id");
  const held = tx.db.selectFrom("auth_organizations").selectAll().where("id", "in", own);
  // In one order, or two accounts that are deleted at once could wait for each other.
  for (const organization of await held.orderBy("id").forUpdate().execute()) {
    const member = await findMember(tx.db, organization.id, userId);
    if (member) await removeMember(tx, organization, member);
  }
}

/** What follows once a member is left with `roles`. */
async function settle(
  tx: Transaction,
  organization: OrganizationRow,
  before: Membership,
  roles: string[],
): Promise<void> {
  if (before.is_owner && !isOwner(roles)) await requireAnOwner(tx, organization);
  await endTokens(tx, organization.id, before.user_id);

  // Or they could come back by an invitation that they had sent to another address of theirs.
  const sent = await tx.db
    .selectFrom("auth_organization_invitations")
    .select(["id", "email", "roles"])
    .where(allEqual({ organization_id: organization.id, invited_by: before.user_id }))
    .execute();
  for (const invitation of sent.map(withRoles))
    if (!mayGrant(roles, invitation.roles)) await withdraw(tx, organization, invitation);
}

export async function withdraw(
  tx: Transaction,
  organization: OrganizationRow,
  { id, email, roles }: { id: number; email: string; roles: string[] },
): Promise<void> {
  await tx.db.deleteFrom("auth_organization_invitations").where("id", "=", id).execute();
  const more = { invitation: { id, email, roles } };
  await record(tx, "organization_invitation_revoked", organization, { detail: email, more });
}

async function requireAnOwner({ db }: Transaction, { id, name }: OrganizationRow): Promise<void> {
  const owner = await db
    .selectFrom("auth_organization_members as members")
    .innerJoin("users", "users.id", "members.user_id")
    .select("user_id")
    .where(allEqual({ organization_id: id, is_owner: true, disabled: false }))
    .limit(1)
    .executeTakeFirst();
  if (owner) return;
  const message = `${name} would have no owner. Make another first, or delete the organisation.`;
  throw new GatehouseError(LAST_OWNER, { message });
}
