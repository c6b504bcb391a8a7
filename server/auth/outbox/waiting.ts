import { notFound } from "../../../shared/errors.ts";
import type { ListQuery, Page } from "../../../shared/paging.ts";
import { readPage } from "../../db/records/paging.ts";
import { now } from "../call.ts";
import { type Label, labelOf, type OutboxParts, type Queue } from "./outbox.ts";

export interface Waiting extends Label {
  id: number;
  tries: number;
  reason: string | null;
  /** Null while a node is at work on it. */
  next_try_at: Date | null;
  expires_at: Date;
}

export async function listWaiting(
  { db, secrets }: OutboxParts,
  queue: Queue,
  query: Omit<ListQuery, "search">,
): Promise<Page<Waiting>> {
  const deliveries = db.selectFrom("outbox").selectAll().where("topic", "in", queue.topics);
  const page = await readPage(db, deliveries, query);
  const data = page.data.map((delivery) => {
    const { id, tries, last_error, last_failed_try, due_at, expires_at } = delivery;
    const next_try_at = tries > (last_failed_try ?? 0) ? null : due_at;
    const label = labelOf(secrets, queue, delivery);
    return { id, ...label, tries, reason: last_error, next_try_at, expires_at };
  });
  return { ...page, data };
}

/** Ends the pause after a failure. One that is being sent is left alone, or it would go twice. */
export async function retryNow(parts: OutboxParts, queue: Queue, id: number): Promise<void> {
  const { db } = parts;
  const inQueue = db.selectFrom("outbox").select("id").where("topic", "in", queue.topics);
  if (!(await inQueue.where("id", "=", id).executeTakeFirst()))
    throw notFound(`waiting ${queue.name}`);
  await db
    .updateTable("outbox")
    .set({ due_at: now(parts) })
    .where("id", "=", id)
    .whereRef("tries", "=", "last_failed_try")
    .execute();
}

/** The same for all of a topic, whose receiver is known to be back. */
export async function retryAllNow(parts: OutboxParts, topic: string): Promise<void> {
  await parts.db
    .updateTable("outbox")
    .set({ due_at: now(parts) })
    .where("topic", "=", topic)
    .whereRef("tries", "=", "last_failed_try")
    .execute();
}
