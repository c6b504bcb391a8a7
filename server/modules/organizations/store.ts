import type { ORGANIZATION_EVENTS } from "../../../shared/modules/organizations/events.ts";
import {
  allEqual,
  audit,
  type Db,
  type JsonObject,
  type Records,
  recordsOf,
  type Selectable,
  sql,
  type Transaction,
} from "../../index.ts";
import type { MembersTable, OrganizationsTable } from "./tables.ts";

// Every change to an organisation's members or invitations holds its row. To avoid deadlock, lock an
// account first, then the organisation, then a member's row, and then sessions.

export type OrganizationRow = Selectable<OrganizationsTable>;

export const organizations: Records<OrganizationRow> = recordsOf("auth_organizations", {
  noun: "organisation",
  text: ["name", "slug"],
  clashes: { slug: "Another organisation has this slug." },
});

export type WithRoles<Row> = Omit<Row, "roles"> & { roles: string[] };

export function withRoles<Row extends { roles: string }>(row: Row): WithRoles<Row> {
  return { ...row, roles: row.roles.split(" ") };
}

/** `username` is for the audit log. */
export type Membership = WithRoles<Selectable<MembersTable>> & { username: string };

export async function findMember(
  db: Db,
  organization_id: number,
  user_id: number,
): Promise<Membership | undefined> {
  const row = await db
    .selectFrom("auth_organization_members as members")
    .innerJoin("users", "users.id", "members.user_id")
    .selectAll("members")
    .select("username")
    .where(allEqual({ organization_id, user_id }))
    .executeTakeFirst();
  return row && withRoles(row);
}

export async function countMembers(
  db: Db,
  match: Partial<Selectable<MembersTable>>,
): Promise<number> {
  const members = db.selectFrom("auth_organization_members").where(allEqual(match));
  const counting = members.select(sql<number>`count(*)`.as("count"));
  return Number((await counting.executeTakeFirstOrThrow()).count);
}

interface Entry {
  about?: Pick<Membership, "user_id" | "username">;
  detail?: string;
  more?: JsonObject;
}

/** Writes the audit entry, whose event has the organisation in its `data`. */
export function record(
  tx: Transaction,
  event: keyof typeof ORGANIZATION_EVENTS,
  { id, name, slug }: OrganizationRow,
  { about, detail, more }: Entry = {},
): Promise<void> {
  const subject = about && { id: about.user_id, username: about.username };
  const text = [`${name} (${id})`, detail].filter(Boolean).join("; ");
  return audit(tx, event, subject, text, { ...more, organization: { id, name, slug } });
}
