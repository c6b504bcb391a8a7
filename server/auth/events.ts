import type { Selectable } from "kysely";
import type { GatehouseEvent } from "../../shared/events.ts";
import { type JsonObject, user } from "../../shared/users.ts";
import { ConstraintError } from "../db/errors.ts";
import type { AuditLogTable, Db, EventSubscribersTable } from "../db/tables.ts";
import { DAY } from "../runtime/clock.ts";
import { accountsById } from "./accounts/store.ts";
import { now } from "./call.ts";
import { type HookSettings, runHook } from "./hooks.ts";
import { type Courier, enqueueAll, type OutboxParts } from "./outbox/outbox.ts";

/** How long an event is retried, and how long events are kept for a listener that no node runs. */
const PATIENCE_MS = 3 * DAY;
const NEVER = new Date("9999-01-01T00:00:00Z");

/** `name` is the listener's, as in `onEvent`. */
export function eventCourier(
  config: HookSettings,
  name: string,
  listener: (event: GatehouseEvent) => unknown,
): Courier {
  return {
    topic: name,
    noun: `an event to ${name}`,
    atATime: 8,
    deliver: async (event: GatehouseEvent) =>
      void (await runHook(config, name, () => listener(event))),
  };
}

/** Stored, so that a process that has no listeners, such as a command, still posts events for them. */
export async function subscribe(parts: OutboxParts, listeners: Courier[]): Promise<void> {
  const { db } = parts;
  const expires_at = now(parts, PATIENCE_MS);
  for (const { topic } of listeners) {
    const renewal = db
      .updateTable("event_subscribers")
      .set({ expires_at })
      .where("topic", "=", topic);
    if ((await renewal.executeTakeFirstOrThrow()).numUpdatedRows > 0n) continue;
    await db
      .insertInto("event_subscribers")
      .values({ topic, expires_at })
      .execute()
      .catch((error: unknown) => {
        // Another node was first.
        if (!(error instanceof ConstraintError)) throw error;
      });
  }
}

/** A subscription that a module keeps up itself, such as one for each of its rows. */
export interface StandingOrder {
  topic: string;
  /** Null is every type. */
  types: string[] | null;
  /** How long an event may wait in the outbox. */
  patienceMs: number;
}

/** Makes or replaces it. From the commit on, every node and command posts those events to the topic. */
export async function orderEvents(transaction: Db, order: StandingOrder): Promise<void> {
  const { topic, types, patienceMs: patience_ms } = order;
  await cancelEvents(transaction, topic);
  await transaction
    .insertInto("event_subscribers")
    .values({ topic, types: types && JSON.stringify(types), patience_ms, expires_at: NEVER })
    .execute();
}

export async function cancelEvents(db: Db, topic: string): Promise<void> {
  await db.deleteFrom("event_subscribers").where("topic", "=", topic).execute();
}

export async function subscribersOf(db: Db, type: string): Promise<EventSubscribersTable[]> {
  const subscribers = await db.selectFrom("event_subscribers").selectAll().execute();
  return subscribers.filter(({ types }) => !types || JSON.parse(types).includes(type));
}

/** Posts audit entries to each subscriber, in the transaction that wrote them. */
export async function publish(
  tx: OutboxParts,
  subscribers: EventSubscribersTable[],
  entries: Selectable<AuditLogTable>[],
  more?: JsonObject,
): Promise<void> {
  const accounts = await accountsById(
    tx.db,
    entries.flatMap(({ user_id }) => user_id ?? []),
  );
  const events = entries.map((entry): GatehouseEvent => {
    const { id, event, actor_id, actor, user_id, address, detail, created_at } = entry;
    const account = user_id === null ? undefined : accounts.get(user_id);
    return {
      id,
      type: event,
      timestamp: created_at.toISOString(),
      data: {
        ...more,
        user: account ? user.parse(account) : null,
        actor: actor_id && actor ? { id: actor_id, username: actor } : null,
        address,
        detail,
      },
    };
  });
  for (const { topic, patience_ms } of subscribers)
    await enqueueAll(tx, topic, events, now(tx, patience_ms ?? PATIENCE_MS));
}
