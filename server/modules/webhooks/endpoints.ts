import { type Call, type Db, type ListQuery, notFound, type Page, readPage } from "../../index.ts";
import type { Endpoint } from "./tables.ts";

export type Described = Omit<Endpoint, "events"> & {
  events: string[] | null;
  paused: boolean;
  held: number;
  failed: number;
};

export function findEndpoint(db: Db, id: number): Promise<Endpoint | undefined> {
  return db.selectFrom("auth_webhooks").selectAll().where("id", "=", id).executeTakeFirst();
}

export async function getEndpoint(db: Db, id: number): Promise<Endpoint> {
  const endpoint = await findEndpoint(db, id);
  if (!endpoint) throw notFound("webhook");
  return endpoint;
}

export async function lockEndpoint(transaction: Db, id: number): Promise<Endpoint> {
  const endpoints = transaction.selectFrom("auth_webhooks").selectAll().forUpdate();
  const endpoint = await endpoints.where("id", "=", id).executeTakeFirst();
  if (!endpoint) throw notFound("webhook");
  return endpoint;
}

export async function saveEndpoint(
  db: Db,
  endpoint: Endpoint,
  changes: Partial<Endpoint>,
): Promise<Endpoint> {
  await db.updateTable("auth_webhooks").set(changes).where("id", "=", endpoint.id).execute();
  return { ...endpoint, ...changes };
}

export function typesOf({ events }: Endpoint): string[] | null {
  return events === null ? null : JSON.parse(events);
}

export async function describe({ db }: Call, endpoint: Endpoint): Promise<Described> {
  const counts = await db
    .selectFrom("auth_webhook_deliveries")
    .select((eb) => ["status", eb.fn.countAll<number>().as("count")])
    .where("webhook_id", "=", endpoint.id)
    .where("status", "in", ["held", "failed"])
    .groupBy("status")
    .execute();
  const count = (wanted: string): number =>
    Number(counts.find(({ status }) => status === wanted)?.count ?? 0);
  return {
    ...endpoint,
    events: typesOf(endpoint),
    paused: endpoint.pause_reason !== null,
    held: count("held"),
    failed: count("failed"),
  };
}

export async function listEndpoints(call: Call, query: ListQuery): Promise<Page<Described>> {
  const page = await readPage(call.db, call.db.selectFrom("auth_webhooks").selectAll(), query);
  const data = [];
  for (const endpoint of page.data) data.push(await describe(call, endpoint));
  return { ...page, data };
}
