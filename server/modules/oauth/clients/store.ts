import type { ClientMetadata, ClientQuery } from "../../../../shared/modules/oauth/clients.ts";
import type { App } from "../../../../shared/modules/oauth/consent.ts";
import {
  allEqual,
  type Call,
  type Config,
  type Db,
  insertRow,
  notFound,
  now,
  type Page,
  randomSessionId,
  readPage,
  type Selectable,
  searchText,
  textKey,
} from "../../../index.ts";
import { isReservedAudience, settings } from "../settings.ts";
import type { ClientsTable } from "../tables.ts";

type Row = Selectable<ClientsTable>;
type Described = Pick<Row, "metadata" | "sort_text" | "search_text">;

export type Client = Omit<Row, keyof Described> & ClientMetadata;

function toClient({ metadata, ...row }: Row): Client {
  return { ...row, ...(JSON.parse(metadata) as ClientMetadata) };
}

export function describedBy(clientId: string, metadata: ClientMetadata): Described {
  return {
    metadata: JSON.stringify(metadata),
    sort_text: textKey(metadata.client_name),
    search_text: searchText(metadata.client_name, clientId),
  };
}

export function isPublic(client: ClientMetadata): boolean {
  return client.token_endpoint_auth_method === "none";
}

export function appOf({ client_id, client_name, source }: Client): App {
  const host = source === "document" ? new URL(client_id).host : null;
  return { client_id, client_name, is_self_registered: source !== "admin", host };
}

/** The demo must reach no network. */
export function acceptsDocuments(config: Config): boolean {
  return settings.of(config).registration === "open" && !config.demo;
}

export async function readClient(db: Db, clientId: string): Promise<Client | undefined> {
  // Not every database can take every character, and MySQL ignores spaces at the end.
  if (!/^[!-~]{1,255}$/.test(clientId)) return undefined;
  const clients = db.selectFrom("auth_oauth_clients").selectAll();
  const row = await clients.where("client_id", "=", clientId).executeTakeFirst();
  return row && toClient(row);
}

/** One that may be used under the settings as they are now. It fetches no document. */
export async function findClient(call: Call, clientId: string): Promise<Client | undefined> {
  const client = await readClient(call.db, clientId);
  if (client?.source === "document" && !acceptsDocuments(call.config)) return undefined;
  return isReservedAudience(call.config, clientId) ? undefined : client;
}

/** In a transaction, it locks the row. */
export async function getClient(db: Db, id: number): Promise<Client> {
  const query = db.selectFrom("auth_oauth_clients").selectAll().where("id", "=", id);
  const row = await (db.isTransaction ? query.forUpdate() : query).executeTakeFirst();
  if (!row) throw notFound("client");
  return toClient(row);
}

export async function clientsById(db: Db, ids: number[]): Promise<Map<number, Client>> {
  if (ids.length === 0) return new Map();
  const rows = await db
    .selectFrom("auth_oauth_clients")
    .selectAll()
    .where("id", "in", ids)
    .execute();
  return new Map(rows.map((row) => [row.id, toClient(row)]));
}

export async function listClients(db: Db, query: ClientQuery): Promise<Page<Client>> {
  const all = db.selectFrom("auth_oauth_clients").selectAll();
  const ordering = { columns: { client_name: "sort_text" } };
  const page = await readPage(db, all.where(allEqual({ source: query.source })), query, ordering);
  return { ...page, data: page.data.map(toClient) };
}

export async function insertClient(
  call: Call,
  own: Pick<Row, "client_id" | "source" | "secret_hash" | "stale_at">,
  metadata: ClientMetadata,
): Promise<Client> {
  const row = {
    ...own,
    ...describedBy(own.client_id, metadata),
    own_session_id: randomSessionId(),
    created_at: now(call),
    last_used_at: null,
  };
  return toClient({ ...row, id: await insertRow(call.db, "auth_oauth_clients", row) });
}

export async function saveClient(db: Db, id: number, changes: Partial<Row>): Promise<void> {
  await db.updateTable("auth_oauth_clients").set(changes).where("id", "=", id).execute();
}
