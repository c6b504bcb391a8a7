import type { ByMember } from "../../../shared/modules/organizations/schemas.ts";
import {
  type Call,
  type Db,
  type ListQuery,
  type Page,
  readPage,
  sql,
  transaction,
} from "../../index.ts";
import { promote } from "./members.ts";
import { getMember } from "./membership.ts";
import { dissolve } from "./organizations.ts";
import { type OrganizationRow, organizations } from "./store.ts";

// A site admin is no member. They can see who is, and clear the way for deleting an only owner.

type Counted = OrganizationRow & { members: number };

export async function listAll(
  db: Db,
  query: ListQuery & { user_id?: number },
): Promise<Page<Counted>> {
  const members = db.selectFrom("auth_organization_members");
  let rows = db
    .selectFrom("auth_organizations")
    .selectAll()
    .select(
      members
        .select(sql<number>`count(*)`.as("count"))
        .where("organization_id", "=", sql.ref<number>("auth_organizations.id"))
        .as("members"),
    );
  if (query.user_id)
    rows = rows.where(
      "id",
      "in",
      members.select("organization_id").where("user_id", "=", query.user_id),
    );
  const page = await readPage(db, rows, query, { columns: { name: "sort_text" } });
  return { ...page, data: page.data.map((row) => ({ ...row, members: Number(row.members) })) };
}

/** Only someone who is a member already, so that it lets nobody new in. */
export function appointOwner(call: Call, { id, user_id }: ByMember): Promise<void> {
  return transaction(call, async (tx) => {
    const organization = await organizations.lock(tx.db, { id });
    await promote(tx, organization, await getMember(tx, id, user_id));
  });
}

export function deleteAny(call: Call, id: number): Promise<void> {
  return transaction(call, async (tx) => dissolve(tx, await organizations.lock(tx.db, { id })));
}
