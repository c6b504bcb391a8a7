import { setImmediate as yieldToRequests } from "node:timers/promises";
import { type RawBuilder, sql } from "kysely";
import type { DayOfActivity } from "../../../shared/admin.ts";
import { ConstraintError } from "../../db/errors.ts";
import { UNSYNCED } from "../../db/rows.ts";
import type { DailyActivityTable, Db } from "../../db/tables.ts";
import { type Clock, DAY, MINUTE } from "../../runtime/clock.ts";

/** An entry is committed a little after the time that it bears, and nodes' clocks differ. */
const SETTLING_MS = 5 * MINUTE;
/** SQLite holds the event loop for as long as a statement runs, so none reads many more entries. */
const SLICE_ENTRIES = 2000;

const TOTALS = ["sign_ups", "sign_ins", "failures"] as const;

interface Parts {
  db: Db;
  clock: Clock;
}

/** The stored totals, plus the entries that they do not hold yet. Days with none are included. */
export async function readActivity({ db, clock }: Parts, count: number): Promise<DayOfActivity[]> {
  const start = startOfDay(clock()) - (count - 1) * DAY;
  const days = new Map<string, DayOfActivity>();
  for (let index = 0; index < count; index++) {
    const day = dayOf(start + index * DAY);
    days.set(day, { day, sign_ups: 0, sign_ins: 0, failures: 0 });
  }
  function add(part: DayOfActivity): void {
    const day = days.get(part.day);
    if (day) for (const total of TOTALS) day[total] += part[total];
  }

  const stored = await db
    .selectFrom("daily_activity")
    .selectAll()
    .where("day", ">=", dayOf(start))
    .orderBy("day")
    .execute();
  stored.forEach(add);
  const from = stored.at(-1)?.counted_until ?? new Date(start);
  for await (const slice of slicesOf(db, from, start + count * DAY)) add(slice);
  return [...days.values()];
}

/** Adds the audit log's new entries to the stored totals, so that no sign-in has to. */
export async function tallyActivity({ db, clock }: Parts, signal?: AbortSignal): Promise<void> {
  const newest = db.selectFrom("daily_activity").select("counted_until").orderBy("day", "desc");
  let from = (await newest.limit(1).executeTakeFirst())?.counted_until ?? new Date(0);
  for await (const slice of slicesOf(db, from, clock() - SETTLING_MS)) {
    if (signal?.aborted || !(await store(db, from, slice))) return;
    from = slice.counted_until;
  }
}

/** False if another node has counted on from `from` meanwhile. */
async function store(db: Db, from: Date, slice: DailyActivityTable): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable("daily_activity")
    .set((eb) => ({
      ...Object.fromEntries(TOTALS.map((total) => [total, eb(total, "+", slice[total])])),
      counted_until: slice.counted_until,
    }))
    .where((eb) => eb.and({ day: slice.day, counted_until: from }))
    .modifyEnd(UNSYNCED)
    .executeTakeFirstOrThrow();
  if (numUpdatedRows > 0n) return true;
  try {
    await db.insertInto("daily_activity").values(slice).modifyEnd(UNSYNCED).execute();
    return true;
  } catch (error) {
    if (error instanceof ConstraintError) return false;
    throw error;
  }
}

/** Counts the entries from `from` until `end`, a slice at a time. No slice crosses midnight. */
async function* slicesOf(db: Db, from: Date, end: number): AsyncGenerator<DailyActivityTable> {
  for (let start = from; ; ) {
    const first = await timeOfEntry(db, start, 0);
    if (first >= end) return;
    // Entries of one millisecond cannot be parted, so a slice takes at least that much.
    const full = Math.max(await timeOfEntry(db, start, SLICE_ENTRIES), first + 1);
    const counted_until = new Date(Math.min(full, startOfDay(first) + DAY, end));
    const totals = await db
      .selectFrom("audit_log")
      .select([
        countOf(sql`event = 'user_created' and coalesce(detail, '') <> 'imported'`).as("sign_ups"),
        countOf(sql`event = 'signed_in'`).as("sign_ins"),
        countOf(sql`event = 'sign_in_failed'`).as("failures"),
      ])
      .where("created_at", ">=", start)
      .where("created_at", "<", counted_until)
      .executeTakeFirstOrThrow();
    yield { day: dayOf(first), ...totals, counted_until };
    start = counted_until;
    await yieldToRequests();
  }
}

/** Infinity if the log ends before that entry. */
async function timeOfEntry(db: Db, from: Date, skipped: number): Promise<number> {
  const entries = db.selectFrom("audit_log").select("created_at").where("created_at", ">=", from);
  const entry = await entries.orderBy("created_at").limit(1).offset(skipped).executeTakeFirst();
  return entry?.created_at.getTime() ?? Number.POSITIVE_INFINITY;
}

function countOf(condition: RawBuilder<unknown>): RawBuilder<number> {
  return sql`count(case when ${condition} then 1 end)`;
}

function startOfDay(time: number): number {
  return time - (time % DAY);
}

function dayOf(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}
