import { inBatches, takeLock } from "../../db/rows.ts";
import type { Db } from "../../db/tables.ts";
import type { Clock } from "../../runtime/clock.ts";
import type { RevocationPage } from "../../verify/feed.ts";
import { RevocationList } from "../../verify/revocation-list.ts";

const PAGE_SIZE = 5000;

/**
 * Numbers the revocations under a lock that is held until the commit. They therefore become visible
 * in order, and a reader that asks for what follows its last number misses none.
 */
export async function recordRevocations(
  transaction: Db,
  ids: number[],
  nowMs: number,
): Promise<void> {
  // Never below the time in microseconds, so that numbers still rise after a backup is restored.
  let counter = Math.max(await takeLock(transaction, "revocations"), nowMs * 1000);
  const created_at = new Date(nowMs);
  for (const batch of inBatches(ids)) {
    const rows = batch.map((session_id) => ({ sequence: ++counter, session_id, created_at }));
    await transaction.insertInto("revocations").values(rows).execute();
  }
  await transaction
    .updateTable("locks")
    .set({ counter })
    .where("name", "=", "revocations")
    .execute();
}

/** This process's copy of the revocations table. */
export class Revocations {
  readonly list: RevocationList;
  readonly #db: Db;
  #cursor = 0;
  // The rows read so far, in order, for other services to page through.
  readonly #sequences: number[] = [];
  readonly #sessionIds: number[] = [];

  constructor(db: Db, clock: Clock) {
    this.#db = db;
    this.list = new RevocationList(clock);
  }

  async pull(): Promise<void> {
    for (let count = PAGE_SIZE; count === PAGE_SIZE; ) {
      const rows = await this.#db
        .selectFrom("revocations")
        .select(["sequence", "session_id"])
        .where("sequence", ">", this.#cursor)
        .orderBy("sequence")
        .limit(PAGE_SIZE)
        .execute();
      for (const { sequence, session_id } of rows) {
        this.#sequences.push(sequence);
        this.#sessionIds.push(session_id);
        this.#cursor = sequence;
      }
      this.list.add(rows.map((row) => row.session_id));
      count = rows.length;
    }
    this.#forgetOld();
  }

  /** What follows `cursor`. A cursor from one node is good on any other. */
  page(cursor: number): RevocationPage {
    // From the end, where a follower that is up to date finds its place at once.
    const start = this.#sequences.findLastIndex((sequence) => sequence <= cursor) + 1;
    const data = this.#sessionIds.slice(start, start + PAGE_SIZE);
    const end = start + data.length;
    return {
      data,
      cursor: String(Math.max(cursor, this.#sequences[end - 1] ?? 0)),
      has_more: end < this.#sequences.length,
    };
  }

  #forgetOld(): void {
    this.list.forgetOld();
    const firstKept = this.#sessionIds.findIndex((id) => this.list.has(id));
    const count = firstKept < 0 ? this.#sessionIds.length : firstKept;
    this.#sequences.splice(0, count);
    this.#sessionIds.splice(0, count);
  }
}
