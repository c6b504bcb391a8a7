import type { ConnectedApp } from "../../../../shared/modules/oauth/consent.ts";
import {
  type Call,
  type Db,
  insertRow,
  type ListQuery,
  lockAccount,
  type Named,
  notFound,
  now,
  type Page,
  readPage,
  type SignedInCall,
  searchText,
  type Transaction,
  transaction,
} from "../../../index.ts";
import { auditClient } from "../clients/manage.ts";
import { appOf, type Client, clientsById } from "../clients/store.ts";
import type { Access } from "./access.ts";
import { endGrantsOf, GRANT_KIND } from "./grants.ts";
import { findSubject } from "./subjects.ts";

/** Scopes by resource. What was allowed at one resource says nothing of another. */
type Allowed = Record<string, string[]>;

interface Consent {
  id: number;
  allowed: Allowed;
}

export async function findConsent(
  db: Db,
  user: Named,
  client: Client,
): Promise<Consent | undefined> {
  const row = await db
    .selectFrom("auth_oauth_consents")
    .select(["id", "allowed"])
    .where((eb) => eb.and({ user_id: user.id, client: client.id }))
    .executeTakeFirst();
  return row && { id: row.id, allowed: JSON.parse(row.allowed) };
}

export function covers({ allowed }: Consent, { scopes, resource }: Access): boolean {
  const given = allowed[resource ?? ""];
  return given !== undefined && scopes.every((scope) => given.includes(scope));
}

/** Adds to what the locked account has allowed, and returns the consent's id. */
export async function recordConsent(
  tx: Transaction,
  user: Named,
  client: Client,
  access: Access,
): Promise<number> {
  const known = await findConsent(tx.db, user, client);
  if (known && covers(known, access)) return known.id;
  const resource = access.resource ?? "";
  const scopes = [...new Set([...(known?.allowed[resource] ?? []), ...access.scopes])];
  const allowed = JSON.stringify({ ...known?.allowed, [resource]: scopes });
  await auditClient(tx, "oauth_consent_given", client, user);
  if (!known) {
    const row = { user_id: user.id, client: client.id, allowed, created_at: now(tx) };
    const search_text = searchText(client.client_name, client.client_id);
    return insertRow(tx.db, "auth_oauth_consents", { ...row, search_text });
  }
  await tx.db
    .updateTable("auth_oauth_consents")
    .set({ allowed })
    .where("id", "=", known.id)
    .execute();
  return known.id;
}

export async function listConnectedApps(
  call: Call,
  userId: number,
  query: ListQuery,
): Promise<Page<ConnectedApp>> {
  const { db } = call;
  const own = db.selectFrom("auth_oauth_consents").selectAll().where("user_id", "=", userId);
  const page = await readPage(db, own, query);
  const clients = await clientsById(
    db,
    page.data.map((row) => row.client),
  );
  const grants = await db
    .selectFrom("sessions")
    .select(["holder", "last_used_at"])
    .where((eb) => eb.and({ user_id: userId, kind: GRANT_KIND }))
    .where("expires_at", ">", now(call))
    .orderBy("last_used_at")
    .execute();
  const lastUses = new Map(grants.map((grant) => [grant.holder, grant.last_used_at]));

  const data = page.data.flatMap(({ id, created_at, ...row }) => {
    const client = clients.get(row.client);
    if (!client) return [];
    const allowed: Allowed = JSON.parse(row.allowed);
    const scopes = [...new Set(Object.values(allowed).flat())];
    const resources = Object.keys(allowed).filter(Boolean);
    const last_used_at = lastUses.get(client.client_id) ?? null;
    return { id, ...appOf(client), scopes, resources, created_at, last_used_at };
  });
  return { ...page, data };
}

/** Ends every grant that the app has from this person, with or without `offline_access`. */
export function withdrawConsent(call: SignedInCall, id: number): Promise<void> {
  return transaction(call, async (tx) => {
    const { db, user } = tx;
    await lockAccount(db, user.id);
    const own = db
      .selectFrom("auth_oauth_consents")
      .select("client")
      .where("user_id", "=", user.id);
    const row = await own.where("id", "=", id).executeTakeFirst();
    const client = row && (await clientsById(db, [row.client])).get(row.client);
    if (!client) throw notFound("connected app");
    await db.deleteFrom("auth_oauth_consents").where("id", "=", id).execute();
    await endGrantsOf(tx, client, user.id);
    await auditClient(tx, "oauth_consent_withdrawn", client, user);
  });
}

/** For the download of a person's data. */
export async function exportConnections(db: Db, userId: number): Promise<object> {
  const rows = await db
    .selectFrom("auth_oauth_consents")
    .innerJoin("auth_oauth_clients", "auth_oauth_clients.id", "client")
    .select(["client_id", "allowed", "auth_oauth_consents.created_at"])
    .where("user_id", "=", userId)
    .execute();
  return {
    subject: (await findSubject(db, userId)) ?? null,
    connected_apps: rows.map((row) => ({ ...row, allowed: JSON.parse(row.allowed) })),
  };
}
