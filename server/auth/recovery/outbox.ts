import { isPermanent, type Mail, type Mailer } from "../../mail/mailer.ts";
import { MINUTE, SECOND } from "../../runtime/clock.ts";
import { type Call, now } from "../call.ts";

/** How long a mail belongs to the node that took it. If that one dies, another then sends it. */
const LEASE_MS = 2 * MINUTE;
const LONGEST_PAUSE_MS = 5 * MINUTE;
const AT_A_TIME = 5;

/** Encrypted while it waits, since it may hold a link's token. */
export async function enqueueMail(call: Call, mail: Mail, expires_at: Date): Promise<void> {
  const sealed = call.secrets.seal("outbox", JSON.stringify(mail));
  await call.db
    .insertInto("outbox")
    .values({ sealed, tries: 0, due_at: now(call), expires_at })
    .execute();
}

/** Sends each mail that is due at least once, and retries until its link would have expired. */
export async function sendDueMail(call: Call, send: Mailer, signal?: AbortSignal): Promise<void> {
  while (!signal?.aborted) {
    const due = call.db.selectFrom("outbox").selectAll().where("due_at", "<=", now(call));
    const rows = await due.orderBy("due_at").orderBy("id").limit(AT_A_TIME).execute();
    if (rows.length === 0) return;
    await Promise.all(rows.map((row) => sendOne(call, send, row)));
  }
}

async function sendOne(
  call: Call,
  send: Mailer,
  {
    id,
    sealed,
    tries,
    expires_at,
  }: { id: number; sealed: string; tries: number; expires_at: Date },
): Promise<void> {
  const { db, log } = call;
  const update = db.updateTable("outbox").where("id", "=", id);
  const claim = update
    .where("tries", "=", tries)
    .set({ tries: tries + 1, due_at: now(call, LEASE_MS) });
  if ((await claim.executeTakeFirstOrThrow()).numUpdatedRows === 0n) return;

  try {
    if (expires_at > now(call)) await send(JSON.parse(call.secrets.open("outbox", sealed)));
    else log.error({ mail_id: id }, "Gave up on a mail, which expired before it could be sent");
  } catch (err) {
    if (!isPermanent(err)) {
      log.warn({ mail_id: id, err }, "Cannot send a mail; it will be tried again");
      await update
        .set({ due_at: now(call, Math.min(2 * SECOND * 2 ** tries, LONGEST_PAUSE_MS)) })
        .execute();
      return;
    }
    log.error({ mail_id: id, err }, "The mail server refused a mail for good");
  }
  await db.deleteFrom("outbox").where("id", "=", id).execute();
}
