import { randomBytes } from "node:crypto";
import { ORGANIZATION_LIMITS as LIMITS } from "../../../shared/modules/organizations/rules.ts";
import type {
  NewOrganization,
  OrganizationChanges,
} from "../../../shared/modules/organizations/schemas.ts";
import {
  allEqual,
  GatehouseError,
  hasCode,
  type ListQuery,
  lockAccount,
  type Page,
  readPage,
  type SignedInCall,
  type Transaction,
  transaction,
} from "../../index.ts";
import { pastLimit, TOO_MANY_ORGANIZATIONS } from "./errors.ts";
import { addMember } from "./membership.ts";
import {
  changing,
  refuseOrganizationToken,
  requireManager,
  requireOwner,
  standingIn,
} from "./standing.ts";
import { countMembers, type OrganizationRow, organizations, record, withRoles } from "./store.ts";
import { endTokens } from "./tokens.ts";

export type OwnOrganization = OrganizationRow & { roles: string[] };

export async function listOwn(
  { db, user }: SignedInCall,
  query: ListQuery,
): Promise<Page<OwnOrganization>> {
  const own = db
    .selectFrom("auth_organizations as organizations")
    .innerJoin("auth_organization_members", "organization_id", "organizations.id")
    .selectAll("organizations")
    .select("roles")
    .where(allEqual({ user_id: user.id, organization_id: user.claims.org_id }));
  const rows = db.selectFrom(own.as("listed")).selectAll();
  const page = await readPage(db, rows, query, { columns: { name: "sort_text" } });
  return { ...page, data: page.data.map(withRoles) };
}

export async function getOwn(call: SignedInCall, id: number): Promise<OwnOrganization> {
  const { organization, own } = await standingIn(call, id);
  return { ...organization, roles: own.roles };
}

export async function create(
  call: SignedInCall,
  { name, slug }: NewOrganization,
): Promise<OwnOrganization> {
  refuseOrganizationToken(call, "create an organisation");
  if (slug) return found(call, name, slug);
  const plain = slugOf(name);
  return found(call, name, plain).catch((error: unknown) => {
    if (!hasCode(error, "conflict")) throw error;
    return found(call, name, `${plain}-${randomBytes(4).toString("hex")}`);
  });
}

function found(call: SignedInCall, name: string, slug: string): Promise<OwnOrganization> {
  return transaction(call, async (tx) => {
    const founder = await lockAccount(tx.db, call.user.id);
    if (!founder) throw new GatehouseError("token_revoked");
    if ((await countMembers(tx.db, { user_id: founder.id, is_owner: true })) >= LIMITS.ownedPerUser)
      throw pastLimit(TOO_MANY_ORGANIZATIONS, LIMITS.ownedPerUser);
    const organization = await organizations.create(tx, { name, slug });
    const about = { user_id: founder.id, username: founder.username };
    await record(tx, "organization_created", organization, { about });
    await addMember(tx, organization, founder, ["owner"]);
    return { ...organization, roles: ["owner"] };
  });
}

/** It leaves room for a suffix. */
function slugOf(name: string): string {
  const unaccented = name
    .normalize("NFKD")
    .replace(/[\p{M}'’]/gu, "")
    .toLowerCase();
  const words = unaccented.slice(0, 32).match(/[a-z0-9]+/g) ?? [];
  return (/[a-z]/.test(words.join("")) ? words : ["org", ...words]).join("-");
}

export function update(
  call: SignedInCall,
  { id, ...changes }: OrganizationChanges,
): Promise<OwnOrganization> {
  return changing(call, id, async (tx, { organization: before, own }) => {
    requireManager(own);
    const after = await organizations.update(tx, { id }, changes);
    if (after.name !== before.name || after.slug !== before.slug)
      await record(tx, "organization_changed", after, {
        detail: `was ${before.name}, ${before.slug}`,
      });
    return { ...after, roles: own.roles };
  });
}

export function deleteOwn(call: SignedInCall, id: number): Promise<void> {
  return changing(call, id, async (tx, { organization, own }) => {
    await requireOwner(tx, own, "delete an organisation");
    await dissolve(tx, organization);
  });
}

/** It must be locked. Foreign keys take its members, its invitations and the app's rows with it. */
export async function dissolve(tx: Transaction, organization: OrganizationRow): Promise<void> {
  await organizations.delete(tx.db, { id: organization.id });
  await endTokens(tx, organization.id);
  await record(tx, "organization_deleted", organization);
}
