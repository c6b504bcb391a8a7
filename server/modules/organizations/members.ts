import { isOwner } from "../../../shared/modules/organizations/rules.ts";
import type { ByMember, MemberChanges } from "../../../shared/modules/organizations/schemas.ts";
import {
  type Account,
  type Db,
  fieldError,
  getAccount,
  type ListQuery,
  type Page,
  readPage,
  type SignedInCall,
  type Transaction,
} from "../../index.ts";
import { getMember, removeMember, setRoles } from "./membership.ts";
import { changing, requireHeld, requireManager, requireOwner } from "./standing.ts";
import { type Membership, type OrganizationRow, withRoles } from "./store.ts";

type Shown = Pick<Account, "username" | "name" | "email" | "email_verified"> &
  Pick<Membership, "user_id" | "roles" | "created_at">;

export async function listMembers(db: Db, query: ListQuery & { id: number }): Promise<Page<Shown>> {
  const members = db
    .selectFrom("auth_organization_members as members")
    .innerJoin("users", "users.id", "members.user_id")
    .select(["members.id", "user_id", "members.roles", "members.created_at"])
    .select(["username", "name", "email", "email_verified", "sort_text", "search_text"])
    .where("organization_id", "=", query.id);
  const rows = db.selectFrom(members.as("listed")).selectAll();
  const page = await readPage(db, rows, query, { columns: { name: "sort_text" } });
  return { ...page, data: page.data.map(withRoles) };
}

export function changeMember(
  call: SignedInCall,
  { id, user_id, roles }: MemberChanges,
): Promise<Shown> {
  return changing(call, id, async (tx, { organization, own }) => {
    requireManager(own);
    const member = await getMember(tx, id, user_id);
    const given = roles.filter((role) => !member.roles.includes(role));
    const taken = member.roles.filter((role) => !roles.includes(role));
    if (member.is_owner && !own.is_owner) await requireOwner(tx, own, "change an owner's roles");
    await requireHeld(tx, own, [...given, ...taken]);
    await setRoles(tx, organization, member, roles);
    return { ...(await getAccount(tx.db, user_id)), ...member, roles };
  });
}

/** With the caller's own id, it is how they leave. */
export function dismissMember(call: SignedInCall, { id, user_id }: ByMember): Promise<void> {
  return changing(call, id, async (tx, { organization, own }) => {
    const isLeaving = user_id === own.user_id;
    if (!isLeaving) requireManager(own);
    const member = await getMember(tx, id, user_id);
    if (!isLeaving || isOwner(member.roles)) await requireHeld(tx, own, member.roles);
    await removeMember(tx, organization, member);
  });
}

/** The member becomes an owner and the caller an admin, both or neither. */
export function handOver(call: SignedInCall, { id, user_id }: ByMember): Promise<void> {
  return changing(call, id, async (tx, { organization, own }) => {
    await requireOwner(tx, own, "hand an organisation over");
    if (user_id === own.user_id)
      throw fieldError("invalid_input", "user_id", "Must be another member.");
    await promote(tx, organization, await getMember(tx, id, user_id));
    const kept = own.roles.filter((role) => role !== "owner");
    await setRoles(tx, organization, own, [...kept, "admin"]);
  });
}

/** An owner is an admin and a member anyway, so only the other names are kept. */
export function promote(
  tx: Transaction,
  organization: OrganizationRow,
  member: Membership,
): Promise<void> {
  const kept = member.roles.filter((role) => role !== "admin" && role !== "member");
  return setRoles(tx, organization, member, [...kept, "owner"]);
}
