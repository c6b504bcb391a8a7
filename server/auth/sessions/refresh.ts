import { GatehouseError } from "../../../shared/errors.ts";
import type { SessionsTable } from "../../db/tables.ts";
import { getAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, type Granting, type Transaction, transaction } from "../call.ts";
import { keepAlive } from "./children.ts";
import { endSessions, signOut } from "./end.ts";
import { findByRefreshToken, isSignIn, mayGoOn, type Presented, type SessionTest } from "./find.ts";
import { type Grantor, type IssuedGrant, prepareGrant } from "./grant.ts";
import { isAuthentic, parseRefreshToken } from "./refresh-token.ts";
import { judgeUse, recordUse } from "./reuse.ts";
import { type LiveSession, usedNow } from "./start.ts";

export async function refresh(call: Call<Granting>, token = ""): Promise<IssuedGrant> {
  const early = await prepareIfHooked(call, token);
  const refreshed = await spendRefreshToken(call, token, isSignIn);
  return (early ?? (await prepareGrant(call, refreshed.account)))(refreshed);
}

/** Advances a session of any kind, or throws `refresh_invalid`. `makeRefreshToken` gives the next. */
export async function spendRefreshToken(
  call: Call,
  token: string,
  isExpected: SessionTest,
): Promise<LiveSession> {
  // The refusal comes after the commit, which must keep the ending of a replayed session.
  const refreshed = await transaction(call, async (tx) => {
    const presented = await present(tx, token, isExpected);
    if (!presented) return undefined;
    const { session, account } = presented;
    const changes = afterUse(tx, presented);
    await tx.db.updateTable("sessions").set(changes).where("id", "=", session.id).execute();
    return { session: { ...session, ...changes }, account };
  });
  if (!refreshed) throw new GatehouseError("refresh_invalid");
  // After the commit too, since a sign-out locks the parent first.
  if (refreshed.session.parent_id) await keepAlive(call, refreshed.session.parent_id);
  return refreshed;
}

/** A hook must answer before the token is spent. Without one, the extra look at the session is saved. */
async function prepareIfHooked(call: Call<Granting>, token: string): Promise<Grantor | undefined> {
  const found = call.hooks.claims && (await findByRefreshToken(call, token, isSignIn));
  // A replay must end the session whether or not the hook works.
  return found && found.use !== "replay" ? prepareGrant(call, found.account) : undefined;
}

/** Signing out of a session that has already ended is no error. Signing out of its siblings is. */
export async function signOutByRefreshToken(
  call: Call,
  token: string,
  everywhere: boolean,
): Promise<void> {
  const presented = await transaction(call, (tx) => present(tx, token, isSignIn));
  if (presented) await signOut(call, presented.account, presented.session.id, everywhere);
  else if (everywhere) throw new GatehouseError("refresh_invalid");
}

function afterUse(call: Call, { session, use }: Presented): Partial<SessionsTable> {
  const recorded = recordUse(session, use, call.clock());
  return use === "current" ? { ...recorded, ...usedNow(call, session) } : recorded;
}

/** Locks the token's session. Undefined if that has ended, or ends now: replayed or overdue. */
async function present(
  tx: Transaction,
  text: string,
  isExpected: SessionTest,
): Promise<Presented | undefined> {
  const token = parseRefreshToken(text);
  if (!token) throw new GatehouseError("refresh_invalid");
  const sessions = tx.db.selectFrom("sessions").selectAll();
  const session = await sessions.where("id", "=", token.sessionId).forUpdate().executeTakeFirst();
  if (!session) return undefined;
  // A session's id is no secret, so a forged token must not be able to end it.
  if (!isExpected(session) || !isAuthentic(tx.secrets, token, session))
    throw new GatehouseError("refresh_invalid");

  const account = await getAccount(tx.db, session.user_id);
  if (mayGoOn(tx, { session, account })) {
    const use = judgeUse(session, token.counter, tx.clock());
    if (use !== "replay") return { session, account, use };
    await audit(tx, "refresh_replayed", account);
  }
  // Also when it is over: if its lifetime was lowered, an earlier access token may outlast it.
  await endSessions(tx, account.id, { only: session.id });
  return undefined;
}
