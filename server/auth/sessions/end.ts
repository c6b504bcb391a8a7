import { hasCode, notFound } from "../../../shared/errors.ts";
import { inBatches } from "../../db/rows.ts";
import type { SessionsTable } from "../../db/tables.ts";
import { lockAccount, lockExistingAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, type Named, type Transaction, transaction } from "../call.ts";
import { voidLinks } from "../recovery/links.ts";
import { voidTickets } from "../tickets.ts";

export interface Selection {
  only?: number;
  except?: number;
}

/**
 * The one way to withdraw access. `except` spares one session, but nothing derived from it. Returns
 * how many live sign-ins it ended.
 */
export async function endSessions(
  tx: Transaction,
  userId: number,
  { only, except }: Selection = {},
): Promise<number> {
  let sessions = tx.db.selectFrom("sessions").selectAll().where("user_id", "=", userId);
  if (only) sessions = sessions.where("id", "=", only);
  else await voidUnfinished(tx, userId);
  if (except) sessions = sessions.where("id", "!=", except);
  const rows = await sessions.forUpdate().execute();
  await endWithChildren(tx, rows);
  return rows.filter(({ kind, expires_at }) => !kind && expires_at.getTime() > tx.clock()).length;
}

/** What a thief may have begun, and could finish without a session. */
export async function voidUnfinished(tx: Transaction, userId: number): Promise<void> {
  await voidTickets(tx, userId);
  await voidLinks(tx, userId, { purpose: "change" });
}

/** The sessions must be locked, as they are while a child is added, so that none is missed. */
export async function endWithChildren(tx: Transaction, sessions: SessionsTable[]): Promise<void> {
  if (sessions.length === 0) return;
  // Before the rows go, and with them what modules keep about each.
  for (const listener of tx.plugs.onSessionsEnded) await listener(tx, sessions);
  const batches = [...inBatches(sessions.map(({ id }) => id))];
  for (const ids of batches) {
    tx.endedSessions.push(...ids);
    await tx.db.deleteFrom("sessions").where("id", "in", ids).execute();
  }
  for (const ids of batches) {
    const children = tx.db.selectFrom("sessions").selectAll().where("parent_id", "in", ids);
    await endWithChildren(tx, await children.forUpdate().execute());
  }
}

export async function signOut(
  call: Call,
  user: Named,
  sessionId: number,
  everywhere: boolean,
): Promise<void> {
  await transaction({ ...call, user }, async (tx) => {
    await lockAccount(tx.db, user.id);
    await audit(tx, "signed_out", user, everywhere ? "everywhere" : undefined);
    await endSessions(tx, user.id, everywhere ? {} : { only: sessionId });
    // A session begun after the backup that was restored has no row, but its token still works.
    if (!tx.endedSessions.includes(sessionId)) tx.endedSessions.push(sessionId);
  });
}

/** Signs devices out, for their owner or for an admin. */
export async function endDevices(call: Call, userId: number, which: Selection = {}): Promise<void> {
  await transaction(call, async (tx) => {
    const account = await lockExistingAccount(tx.db, userId);
    const count = await endSessions(tx, userId, which);
    if (which.only && tx.endedSessions.length === 0) throw notFound("session");
    await auditEnded(tx, account, count);
  });
}

export function auditEnded(tx: Transaction, account: Named, count: number): Promise<void> {
  return audit(tx, "sessions_ended", account, count === 1 ? "1 session" : `${count} sessions`);
}

/** One account at a time, so that no lock is held for long. */
export async function endEveryonesSessions(call: Call): Promise<void> {
  for (let after = 0; ; ) {
    const sessions = call.db.selectFrom("sessions").select("user_id").where("user_id", ">", after);
    const next = await sessions.orderBy("user_id").limit(1).executeTakeFirst();
    if (!next) return;
    after = next.user_id;
    await endDevices(call, after).catch((error: unknown) => {
      if (!hasCode(error, "not_found")) throw error;
    });
  }
}
