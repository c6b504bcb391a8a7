import { GatehouseError } from "../../../shared/errors.ts";
import type { SessionsTable } from "../../db/tables.ts";
import { type Account, getAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, type Transaction, transaction } from "../call.ts";
import { endSessions, signOut } from "./end.ts";
import { type IssuedGrant, issueGrant } from "./grant.ts";
import { isAuthentic, judgeUse, parseRefreshToken, type Use } from "./refresh-token.ts";
import { deadlineOf, type LiveSession, usedNow } from "./start.ts";

interface Presented extends LiveSession {
  use: Use;
  counter: number;
}

export async function refresh(call: Call, token: string | undefined): Promise<IssuedGrant> {
  // The refusal comes after the commit, which must keep the ending of a replayed session.
  const refreshed = await transaction(call, async (tx) => {
    const presented = await present(tx, token);
    if (!presented) return undefined;
    const { session, account } = presented;
    const changes = afterUse(tx, presented);
    await tx.db.updateTable("sessions").set(changes).where("id", "=", session.id).execute();
    return { session: { ...session, ...changes }, account };
  });
  if (!refreshed) throw new GatehouseError("refresh_invalid");
  return issueGrant(call, refreshed);
}

/** Signing out of a session that has already ended is no error. Signing out of its siblings is. */
export async function signOutByRefreshToken(
  call: Call,
  token: string,
  everywhere: boolean,
): Promise<void> {
  const presented = await transaction(call, (tx) => present(tx, token));
  if (presented) await signOut(call, presented.account, presented.session.id, everywhere);
  else if (everywhere) throw new GatehouseError("refresh_invalid");
}

function afterUse(call: Call, { session, use, counter }: Presented): Partial<SessionsTable> {
  if (use === "current") {
    return { counter: counter + 1, repeats: 0, ...usedNow(call, session.created_at) };
  }
  const late_counter = use === "late_repeat" ? counter : session.late_counter;
  return { repeats: session.repeats + 1, late_counter };
}

/** Locks the token's session. Undefined if that has ended, or ends now: replayed or overdue. */
async function present(tx: Transaction, text = ""): Promise<Presented | undefined> {
  const token = parseRefreshToken(text);
  if (!token) throw new GatehouseError("refresh_invalid");
  const session = await tx.db
    .selectFrom("sessions")
    .selectAll()
    .where("id", "=", token.sessionId)
    .forUpdate()
    .executeTakeFirst();
  if (!session || session.expires_at.getTime() <= tx.clock()) return undefined;
  // A session's id is no secret, so a forged token must not be able to end it.
  if (!isAuthentic(tx.secrets, token, session)) throw new GatehouseError("refresh_invalid");

  const account: Account = await getAccount(tx.db, session.user_id);
  const use = judgeUse(session, token.counter, tx.clock());
  // The lifetimes may have been lowered since `expires_at` was written.
  const isOverdue = deadlineOf(tx, session).getTime() <= tx.clock();
  if (use !== "replay" && !isOverdue) return { session, account, use, counter: token.counter };

  if (use === "replay") await audit(tx, "refresh_replayed", account);
  await endSessions(tx, account.id, { only: session.id });
  return undefined;
}
