import { GatehouseError } from "../../../shared/errors.ts";
import type { SessionsTable } from "../../db/tables.ts";
import { type Account, accountsById, getAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, type Granting, type Transaction, transaction } from "../call.ts";
import { endSessions, signOut } from "./end.ts";
import { type Grantor, type IssuedGrant, prepareGrant } from "./grant.ts";
import { isAuthentic, type PresentedToken, parseRefreshToken } from "./refresh-token.ts";
import { judgeUse, recordUse, type Use } from "./reuse.ts";
import { isOver, type LiveSession, usedNow } from "./start.ts";

interface Presented extends LiveSession {
  use: Use;
}

export async function refresh(
  call: Call<Granting>,
  token: string | undefined,
): Promise<IssuedGrant> {
  const early = await prepareIfHooked(call, token);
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
  return (early ?? (await prepareGrant(call, refreshed.account)))(refreshed);
}

/** A hook must answer before the token is spent. Without one, the extra look at the session is saved. */
async function prepareIfHooked(call: Call<Granting>, text = ""): Promise<Grantor | undefined> {
  const token = call.hooks.claims && parseRefreshToken(text);
  if (!token) return undefined;
  const session = await sessionOf(call, token).executeTakeFirst();
  // A replay must end the session whether or not the hook works.
  const willPass =
    session &&
    isAuthentic(call.secrets, token, session) &&
    !isOver(call, session) &&
    judgeUse(session, token.counter, call.clock()) !== "replay";
  const account = willPass && (await accountsById(call.db, [session.user_id])).get(session.user_id);
  return account ? prepareGrant(call, account) : undefined;
}

function sessionOf({ db }: Call, { sessionId }: PresentedToken) {
  return db.selectFrom("sessions").selectAll().where("id", "=", sessionId);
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

function afterUse(call: Call, { session, use }: Presented): Partial<SessionsTable> {
  const recorded = recordUse(session, use, call.clock());
  return use === "current" ? { ...recorded, ...usedNow(call, session.created_at) } : recorded;
}

/** Locks the token's session. Undefined if that has ended, or ends now: replayed or overdue. */
async function present(tx: Transaction, text = ""): Promise<Presented | undefined> {
  const token = parseRefreshToken(text);
  if (!token) throw new GatehouseError("refresh_invalid");
  const session = await sessionOf(tx, token).forUpdate().executeTakeFirst();
  if (!session) return undefined;
  // A session's id is no secret, so a forged token must not be able to end it.
  if (!isAuthentic(tx.secrets, token, session)) throw new GatehouseError("refresh_invalid");

  const account: Account = await getAccount(tx.db, session.user_id);
  if (!isOver(tx, session)) {
    const use = judgeUse(session, token.counter, tx.clock());
    if (use !== "replay") return { session, account, use };
    await audit(tx, "refresh_replayed", account);
  }
  // Also when it is over: if its lifetime was lowered, an earlier access token may outlast it.
  await endSessions(tx, account.id, { only: session.id });
  return undefined;
}
