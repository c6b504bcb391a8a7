import type { ListQuery, Page } from "../../../shared/paging.ts";
import { readPage, searchText } from "../../db/records/paging.ts";
import { atomically } from "../../db/rows.ts";
import type { Db, FailedDeliveriesTable } from "../../db/tables.ts";
import { DAY } from "../../runtime/clock.ts";
import { now } from "../call.ts";
import type { OutboxParts, Queue } from "./outbox.ts";

export const FAILURES_KEPT_MS: number = 7 * DAY;

type Failure = Omit<FailedDeliveriesTable, "search_text" | "created_at">;

/** Takes a delivery out of the outbox, and keeps what an admin may see of it. */
export function keepFailure(parts: OutboxParts, failure: Failure): Promise<void> {
  const { id, recipient, subject, reason } = failure;
  return atomically(parts, async ({ db }) => {
    const removal = db.deleteFrom("outbox").where("id", "=", id);
    if ((await removal.executeTakeFirstOrThrow()).numDeletedRows === 0n) return;
    const search_text = searchText(recipient, subject, reason);
    await db
      .insertInto("failed_deliveries")
      .values({ ...failure, search_text, created_at: now(parts) })
      .execute();
  });
}

export async function listFailed(
  db: Db,
  { topics }: Pick<Queue, "topics">,
  query: ListQuery,
): Promise<Page<Failure & { failed_at: Date }>> {
  const failures = db.selectFrom("failed_deliveries").selectAll().where("topic", "in", topics);
  // An id tells when the delivery was posted, and not when it failed.
  const page = await readPage(db, failures, query, { columns: { created_at: "created_at" } });
  return { ...page, data: page.data.map((row) => ({ ...row, failed_at: row.created_at })) };
}
