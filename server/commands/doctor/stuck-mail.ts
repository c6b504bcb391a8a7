import { sql } from "kysely";
import { FAILURES_KEPT_MS, listFailed } from "../../auth/outbox/failed.ts";
import { MAIL_QUEUE } from "../../auth/recovery/mail-queue.ts";
import { coreMigrations } from "../../db/migrations/core.ts";
import type { Db } from "../../db/tables.ts";
import { DAY, MINUTE } from "../../runtime/clock.ts";
import { type Check, type Finding, ok, warning } from "./check.ts";
import { databaseIfAny } from "./database.ts";

const OVERDUE_MS = 5 * MINUTE;
const COUNT = sql<number>`count(*)`.as("count");

export const checkStuckMail: Check = async (subject) => {
  const db = await databaseIfAny(subject);
  if (!db || !(await isMigrated(db))) return [];
  const findings = [...(await retried(db)), ...(await overdue(db)), ...(await givenUp(db))];
  return findings.length > 0 ? findings : [ok("No mail is stuck.")];
};

async function isMigrated(db: Db): Promise<boolean> {
  const core = db
    .selectFrom("migrations")
    .select("version")
    .where("name", "=", coreMigrations.name);
  return (await core.executeTakeFirst())?.version === coreMigrations.steps.length;
}

async function retried(db: Db): Promise<Finding[]> {
  const failing = db
    .selectFrom("outbox")
    .where("topic", "in", MAIL_QUEUE.topics)
    .where("last_error", "is not", null);
  const newest = await failing
    .select("last_error")
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
  if (!newest) return [];
  const { count } = await failing.select(COUNT).executeTakeFirstOrThrow();
  return [
    warning(
      `${mails(count)} could not be sent yet (${newest.last_error}). Mend the cause, then retry on the console's Mail page.`,
    ),
  ];
}

async function overdue(db: Db): Promise<Finding[]> {
  const { count } = await db
    .selectFrom("outbox")
    .select(COUNT)
    .where("topic", "in", MAIL_QUEUE.topics)
    .where("due_at", "<", new Date(Date.now() - OVERDUE_MS))
    .executeTakeFirstOrThrow();
  if (count === 0) return [];
  return [
    warning(
      `${mails(count)} should have been tried over ${OVERDUE_MS / MINUTE} minutes ago. Check that the server is running.`,
    ),
  ];
}

async function givenUp(db: Db): Promise<Finding[]> {
  const { data, total } = await listFailed(db, MAIL_QUEUE, { limit: 1 });
  if (!data[0]) return [];
  return [
    warning(
      `${mails(total)} failed for good in the last ${FAILURES_KEPT_MS / DAY} days (${data[0].reason}). See the console's Mail page.`,
    ),
  ];
}

function mails(count: number): string {
  return count === 1 ? "1 mail" : `${count} mails`;
}
