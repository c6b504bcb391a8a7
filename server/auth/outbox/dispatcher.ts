import { setImmediate as yieldToRequests } from "node:timers/promises";
import type { Selectable } from "kysely";
import { UNSYNCED } from "../../db/rows.ts";
import type { OutboxTable } from "../../db/tables.ts";
import { MINUTE, SECOND } from "../../runtime/clock.ts";
import type { Logger } from "../../runtime/logger.ts";
import { repeat } from "../../runtime/repeat.ts";
import { now } from "../call.ts";
import { type Courier, type OutboxParts, SEALED_DELIVERIES } from "./outbox.ts";

/** A node renews its hold on a delivery while it works. If it dies, another takes over after this. */
const LEASE_MS = 9 * SECOND;
const LONGEST_PAUSE_MS = 5 * MINUTE;

type Delivery = Selectable<OutboxTable>;

/** Hands what is due in the outbox to its courier. Every node runs one, and they share the work. */
export class Dispatcher {
  readonly #parts: OutboxParts & { log: Logger };
  readonly #couriers: Map<string, Courier & { workers: Set<Promise<void>> }>;
  readonly #onError: (error: unknown) => void;
  readonly #inHand = new Set<number>();

  constructor(
    parts: OutboxParts & { log: Logger },
    couriers: Courier[],
    onError: (error: unknown) => void,
  ) {
    this.#parts = parts;
    this.#couriers = new Map(couriers.map((each) => [each.topic, { ...each, workers: new Set() }]));
    this.#onError = onError;
  }

  /** Sets workers on the topics that have something due, and does not wait for them. */
  async poll(signal?: AbortSignal): Promise<void> {
    const due = this.#parts.db.selectFrom("outbox").where("due_at", "<=", now(this.#parts));
    for (const { topic } of await due.select("topic").distinct().execute()) {
      // One that this node has no courier for is left to the nodes that do.
      const courier = this.#couriers.get(topic);
      while (courier && courier.workers.size < courier.atATime) {
        const worker: Promise<void> = this.#work(courier, signal)
          .catch(this.#onError)
          .finally(() => courier.workers.delete(worker));
        courier.workers.add(worker);
      }
    }
  }

  /** Resolves when the workers have run out of work, or have obeyed the signal. */
  async settled(): Promise<void> {
    await Promise.all([...this.#couriers.values()].flatMap(({ workers }) => [...workers]));
  }

  async #work(courier: Courier, signal: AbortSignal | undefined): Promise<void> {
    while (!signal?.aborted) {
      const due = await this.#parts.db
        .selectFrom("outbox")
        .selectAll()
        .where("topic", "=", courier.topic)
        .where("due_at", "<=", now(this.#parts))
        .orderBy("due_at")
        .orderBy("id")
        .limit(courier.atATime)
        .execute();
      const next = due.find(({ id }) => !this.#inHand.has(id));
      if (!next) return;
      this.#inHand.add(next.id);
      await this.#claimAndDeliver(courier, next).finally(() => this.#inHand.delete(next.id));
      await yieldToRequests();
    }
  }

  // No write here waits for the disk: at worst, a power cut makes a delivery go twice.
  async #claimAndDeliver(courier: Courier, delivery: Delivery): Promise<void> {
    const { db } = this.#parts;
    const { id, tries } = delivery;
    const postpone = (from: number, ms: number) =>
      db
        .updateTable("outbox")
        .set({ tries: tries + 1, due_at: now(this.#parts, ms) })
        .where((eb) => eb.and({ id, tries: from }))
        .modifyEnd(UNSYNCED)
        .executeTakeFirstOrThrow();

    if ((await postpone(tries, LEASE_MS)).numUpdatedRows === 0n) return;
    const lease = repeat(LEASE_MS / 3, () => postpone(tries + 1, LEASE_MS), this.#onError);
    const isDone = await this.#deliver(courier, delivery).finally(lease.stop);
    if (isDone) await db.deleteFrom("outbox").where("id", "=", id).modifyEnd(UNSYNCED).execute();
    else await postpone(tries + 1, Math.min(2 * SECOND * 2 ** tries, LONGEST_PAUSE_MS));
  }

  /** False if it should be tried again. */
  async #deliver({ noun, ...courier }: Courier, delivery: Delivery): Promise<boolean> {
    const { secrets, log } = this.#parts;
    const { id: delivery_id, topic, sealed, expires_at } = delivery;
    if (expires_at <= now(this.#parts)) {
      log.error({ delivery_id }, `Gave up on ${noun}, which expired before it could be sent`);
      return true;
    }
    try {
      const payload = secrets.open(SEALED_DELIVERIES.place({ topic }), sealed);
      await courier.deliver(JSON.parse(payload) as never);
      return true;
    } catch (err) {
      const isFinal = courier.isFinal?.(err) ?? false;
      if (isFinal) log.error({ delivery_id, err }, `The receiver refused ${noun} for good`);
      else log.warn({ delivery_id, err }, `Cannot send ${noun}; it will be tried again`);
      return isFinal;
    }
  }
}
