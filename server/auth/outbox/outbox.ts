import { inBatches } from "../../db/rows.ts";
import type { Db, OutboxTable } from "../../db/tables.ts";
import type { Clock } from "../../runtime/clock.ts";
import type { SealedColumn } from "../secrets/reseal.ts";
import type { Secrets } from "../secrets/secrets.ts";

/** Takes one topic's deliveries out of the outbox. Topics never wait for each other. */
export interface Courier<Payload = never> {
  /** Up to 64 characters. It is stored with each delivery, so it must not change. */
  topic: string;
  /** For the log, as in "Cannot send a mail". */
  noun: string;
  /** It also takes the topics `TOPIC/LANE`. A lane has workers of its own, as a topic does. */
  hasLanes?: boolean;
  /** How many one node delivers at once, in each lane. With 1 they leave in order, retries aside. */
  atATime: number;
  /** Called at least once for each delivery, until it resolves. It must not take for ever. */
  deliver(payload: Payload, lane?: string): Promise<void>;
  /** The wait after that many tries. Left out, it doubles from two seconds to five minutes. */
  pauseMs?(tries: number): number;
  /** Whether no retry could help. */
  isFinal?(error: unknown): boolean;
  /** With this, a delivery that is given up is remembered for a while. */
  label?(payload: Payload): Label;
}

/** What an admin may see of a delivery. It is stored in clear text, so it must hold no secret. */
export interface Label {
  recipient: string | null;
  subject: string | null;
}

/** Topics that an admin sees as one list. */
export interface Queue {
  /** As in "mail". */
  name: string;
  topics: string[];
  label(payload: never): Label;
}

export interface OutboxParts {
  db: Db;
  clock: Clock;
  secrets: Secrets;
}

export const SEALED_DELIVERIES: SealedColumn = {
  table: "outbox",
  key: "id",
  column: "sealed",
  // Release 0.1.0 sealed its mail for this place.
  place: ({ topic }) => (topic === "mail" ? "outbox" : String(topic)),
};

/**
 * In a transaction, it is delivered after the commit or never. It is encrypted while it waits,
 * since it may hold a link's token, and it is retried until `expires_at`.
 */
export function enqueue(
  parts: OutboxParts,
  topic: string,
  payload: unknown,
  expires_at: Date,
): Promise<void> {
  return enqueueAll(parts, topic, [payload], expires_at);
}

export async function enqueueAll(
  { db, clock, secrets }: OutboxParts,
  topic: string,
  payloads: unknown[],
  expires_at: Date,
): Promise<void> {
  const [place, due_at] = [SEALED_DELIVERIES.place({ topic }), new Date(clock())];
  for (const batch of inBatches(payloads, 100)) {
    const rows = batch.map((payload) => {
      const sealed = secrets.seal(place, JSON.stringify(payload));
      return { topic, sealed, tries: 0, due_at, expires_at };
    });
    await db.insertInto("outbox").values(rows).execute();
  }
}

type Sealed = Pick<OutboxTable, "topic" | "sealed">;

/** The payload, as JSON. */
export function unseal(secrets: Secrets, { topic, sealed }: Sealed): string {
  return secrets.open(SEALED_DELIVERIES.place({ topic }), sealed);
}

/** A delivery that is damaged gets a blank label, so that it can still be listed. */
export function labelOf(secrets: Secrets, reader: Pick<Courier, "label">, delivery: Sealed): Label {
  const blank = { recipient: null, subject: null };
  try {
    return reader.label?.(JSON.parse(unseal(secrets, delivery)) as never) ?? blank;
  } catch {
    return blank;
  }
}
