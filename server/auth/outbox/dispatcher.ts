import { setImmediate as yieldToRequests } from "node:timers/promises";
import type { Selectable } from "kysely";
import { UNSYNCED } from "../../db/rows.ts";
import type { OutboxTable } from "../../db/tables.ts";
import { MINUTE, SECOND } from "../../runtime/clock.ts";
import type { Logger } from "../../runtime/logger.ts";
import { repeat } from "../../runtime/repeat.ts";
import { now } from "../call.ts";
import { keepFailure } from "./failed.ts";
import { type Courier, labelOf, type OutboxParts, unseal } from "./outbox.ts";
import { reasonOf } from "./reason.ts";

/** A node renews its hold on a delivery while it works. If it dies, another takes over after this. */
const LEASE_MS = 9 * SECOND;
const LONGEST_PAUSE_MS = 5 * MINUTE;

type Delivery = Selectable<OutboxTable>;

interface Failure {
  reason: string;
  /** How many there have been in all. */
  tries: number;
  isFinal: boolean;
}

/** Hands what is due in the outbox to its courier. Every node runs one, and they share the work. */
export class Dispatcher {
  readonly #parts: OutboxParts & { log: Logger };
  readonly #couriers: Map<string, Courier>;
  /** By topic, for as long as it has any. */
  readonly #workers = new Map<string, Set<Promise<void>>>();
  readonly #onError: (error: unknown) => void;
  readonly #inHand = new Set<number>();

  constructor(
    parts: OutboxParts & { log: Logger },
    couriers: Courier[],
    onError: (error: unknown) => void,
  ) {
    this.#parts = parts;
    this.#couriers = new Map(couriers.map((each) => [each.topic, each]));
    this.#onError = onError;
  }

  /** Sets workers on the topics that have something due, and does not wait for them. */
  async poll(signal?: AbortSignal): Promise<void> {
    const due = this.#parts.db.selectFrom("outbox").where("due_at", "<=", now(this.#parts));
    for (const { topic } of await due.select("topic").distinct().execute()) {
      // One that this node has no courier for is left to the nodes that do.
      const courier = this.#couriers.get(topic) ?? this.#courierOfLane(topic);
      if (!courier) continue;
      const workers = this.#workers.get(topic) ?? new Set();
      this.#workers.set(topic, workers);
      while (workers.size < courier.atATime) {
        const worker: Promise<void> = this.#work(courier, signal)
          .catch(this.#onError)
          .finally(() => {
            workers.delete(worker);
            if (workers.size === 0) this.#workers.delete(topic);
          });
        workers.add(worker);
      }
    }
  }

  #courierOfLane(topic: string): Courier | undefined {
    const [, name = "", lane] = /^(.+)\/(.+)$/.exec(topic) ?? [];
    const courier = this.#couriers.get(name);
    if (!courier?.hasLanes) return undefined;
    return { ...courier, topic, deliver: (payload) => courier.deliver(payload, lane) };
  }

  /** Resolves when the workers have run out of work, or have obeyed the signal. */
  async settled(): Promise<void> {
    await Promise.all([...this.#workers.values()].flatMap((workers) => [...workers]));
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

  // Only giving up waits for the disk: at worst, a power cut makes a delivery go twice.
  async #claimAndDeliver(courier: Courier, delivery: Delivery): Promise<void> {
    const { db, secrets } = this.#parts;
    const { id, topic, tries } = delivery;
    const postpone = (from: number, ms: number, changes: Partial<Delivery> = {}) =>
      db
        .updateTable("outbox")
        .set({ ...changes, tries: tries + 1, due_at: now(this.#parts, ms) })
        .where((eb) => eb.and({ id, tries: from }))
        .modifyEnd(UNSYNCED)
        .executeTakeFirstOrThrow();

    if ((await postpone(tries, LEASE_MS)).numUpdatedRows === 0n) return;
    const lease = repeat(LEASE_MS / 3, () => postpone(tries + 1, LEASE_MS), this.#onError);
    const failure = await this.#deliver(courier, delivery).finally(lease.stop);

    if (failure && !failure.isFinal) {
      const pauseMs =
        courier.pauseMs?.(tries + 1) ?? Math.min(2 * SECOND * 2 ** tries, LONGEST_PAUSE_MS);
      await postpone(tries + 1, pauseMs, {
        last_error: failure.reason,
        last_failed_try: tries + 1,
      });
    } else if (failure && courier.label) {
      const { reason, tries } = failure;
      const label = labelOf(secrets, courier, delivery);
      await keepFailure(this.#parts, { id, topic, ...label, reason, tries });
    } else {
      await db.deleteFrom("outbox").where("id", "=", id).modifyEnd(UNSYNCED).execute();
    }
  }

  async #deliver(courier: Courier, delivery: Delivery): Promise<Failure | undefined> {
    const { secrets, log } = this.#parts;
    const { noun } = courier;
    const { id: delivery_id, tries, last_error, expires_at } = delivery;
    if (expires_at <= now(this.#parts)) {
      log.error({ delivery_id }, `Gave up on ${noun}, which expired before it could be sent`);
      const reason = `It expired before it could be sent.${last_error ? ` Last error: ${last_error}` : ""}`;
      return { reason, tries, isFinal: true };
    }
    let payload = "";
    try {
      payload = unseal(secrets, delivery);
      await courier.deliver(JSON.parse(payload) as never);
      return undefined;
    } catch (err) {
      const isFinal = courier.isFinal?.(err) ?? false;
      const reason = reasonOf(err, payload, labelOf(secrets, courier, delivery));
      // A label is all that may be seen of a delivery, and the error itself may quote more.
      const facts = courier.label ? { delivery_id, reason } : { delivery_id, err };
      if (isFinal) log.error(facts, `The receiver refused ${noun} for good`);
      else log.warn(facts, `Cannot send ${noun}; it will be tried again`);
      return { reason, tries: tries + 1, isFinal };
    }
  }
}
