import { type RawBuilder, sql } from "kysely";
import type { Overview } from "../../../shared/admin.ts";
import { LONG_READ } from "../../db/rows.ts";
import { now, type Services } from "../call.ts";
import { readActivity } from "./activity.ts";

export async function readOverview(
  parts: Pick<Services, "db" | "clock">,
  days: number,
): Promise<Overview> {
  async function count(query: RawBuilder<number>): Promise<number> {
    const counting = parts.db.selectNoFrom(query.as("total")).modifyEnd(LONG_READ);
    return (await counting.executeTakeFirstOrThrow()).total;
  }
  return {
    users: await count(sql`(select count(*) from users)`),
    // SQLite counts a whole table by its pages, and a range row by row. Expired sessions are the few.
    active_sessions: await count(sql`(select count(*) from sessions)
      - (select count(*) from sessions where expires_at <= ${now(parts)})
      - (select count(*) from sessions where kind > '' and expires_at > ${now(parts)})`),
    days: await readActivity(parts, days),
  };
}
