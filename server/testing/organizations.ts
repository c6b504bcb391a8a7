import { untyped } from "../db/rows.ts";
import type { Db } from "../db/tables.ts";
import type { Client, signedIn } from "./client.ts";

// For models that belong to an organisation. The app needs ORGANIZATIONS=true.

type Person = ReturnType<typeof signedIn>;
/** The same person, whose requests now carry an organisation token. */
export type Member = Person & { organizationId: number };

export async function foundOrganization(owner: Person): Promise<Member> {
  const { body, text } = await owner.post("/api/v1/organizations", { name: "Acme" });
  if (!body.id) throw new Error(`Expected an organisation, but got ${text}`);
  return actingIn(owner, body.id);
}

/** Written directly, so that a test needs no mailbox. */
export async function joinOrganization(
  db: Db,
  person: Person,
  id: number,
  roles: string[],
): Promise<Member> {
  const member = { organization_id: id, user_id: person.id, roles: roles.toSorted().join(" ") };
  await untyped(db)
    .insertInto("auth_organization_members")
    .values({ ...member, is_owner: roles.includes("owner"), created_at: new Date() })
    .execute();
  return actingIn(person, id);
}

async function actingIn(person: Person, organizationId: number): Promise<Member> {
  const { token } = (await person.post(`/api/v1/organizations/${organizationId}/token`)).body;
  const client: Client = person.as(token);
  const access = async (): Promise<string> => (await client.get("/protected")).code ?? "ok";
  return { ...person, ...client, token, access, organizationId };
}
