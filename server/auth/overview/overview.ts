import { sql } from "kysely";
import type { Overview } from "../../../shared/admin.ts";
import { now, type Services } from "../call.ts";
import { readActivity } from "./activity.ts";

export async function readOverview(
  parts: Pick<Services, "db" | "clock">,
  days: number,
): Promise<Overview> {
  // SQLite counts a whole table by its pages, and a range row by row. Expired sessions are the few.
  const totals = await parts.db
    .selectNoFrom([
      sql<number>`(select count(*) from users)`.as("users"),
      sql<number>`(select count(*) from sessions)
        - (select count(*) from sessions where expires_at <= ${now(parts)})`.as("active_sessions"),
    ])
    .executeTakeFirstOrThrow();
  return { ...totals, days: await readActivity(parts, days) };
}
