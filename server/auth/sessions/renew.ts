import type { Confirmed } from "../../../shared/confirmation.ts";
import { GatehouseError } from "../../../shared/errors.ts";
import { type Account, lockExistingAccount } from "../accounts/store.ts";
import {
  type Call,
  type Granting,
  type Hashing,
  type SignedInCall,
  type Transaction,
  transaction,
} from "../call.ts";
import { requireConfirmed } from "../confirmation/check.ts";
import { redeemProof } from "../passwords/check.ts";
import { auditEnded, endSessions } from "./end.ts";
import { type IssuedGrant, prepareGrant } from "./grant.ts";
import { insertSession, isOver, type LiveSession } from "./start.ts";

export interface Survivor {
  sessionId: number;
  /** Replaces the session, which stops any copy of its tokens. */
  renew?: boolean | null;
}

export interface OthersEnded {
  count: number;
  /** With `renew`, the session that takes the caller's place. */
  renewed?: LiveSession;
}

/** Leaves the owner of a locked account as the only one signed in, as far as can be known. */
export async function endOtherSessions(
  tx: Transaction,
  account: Account,
  { sessionId, renew }: Survivor,
): Promise<OthersEnded> {
  const count = await endSessions(tx, account.id, { except: sessionId });
  const own = await tx.db
    .selectFrom("sessions")
    .selectAll()
    .where((eb) => eb.and({ id: sessionId, user_id: account.id }))
    .forUpdate()
    .executeTakeFirst();

  if (renew) {
    // It may have been ended a moment ago, on a node that this one has not heard from yet.
    if (!own || isOver(tx, own)) throw new GatehouseError("token_revoked");
    await endSessions(tx, account.id, { only: sessionId });
    return { count, renewed: await insertSession(tx, account, own.created_at, { amr: own.amr }) };
  }
  if (own && own.counter > (own.oldest_tolerated ?? 0)) {
    const strict = { oldest_tolerated: own.counter };
    await tx.db.updateTable("sessions").set(strict).where("id", "=", sessionId).execute();
  }
  return { count };
}

/** As `prepareGrant`, for a change that may renew. If it does not, pass no account. */
export async function prepareRenewal(
  call: Call<Granting>,
  account: Account | undefined,
): Promise<(ended: OthersEnded) => Promise<IssuedGrant | undefined>> {
  const grant = account && (await prepareGrant(call, account));
  return async ({ renewed }) => renewed && grant?.(renewed);
}

/** Renewing takes a confirmation, or a stolen access token could buy itself a whole session. */
export async function signOutOthers(
  call: SignedInCall<Hashing | Granting>,
  { renew, ...given }: Pick<Survivor, "renew"> & Confirmed,
): Promise<IssuedGrant | undefined> {
  const { id, sessionId } = call.user;
  const proof = renew ? await requireConfirmed(call, given) : undefined;
  const grant = await prepareRenewal(call, proof?.account);
  const ended = await transaction(call, async (tx) => {
    const account = await (proof ? redeemProof(tx, proof) : lockExistingAccount(tx.db, id));
    const ended = await endOtherSessions(tx, account, { sessionId, renew });
    const count = ended.count + (renew ? 1 : 0);
    // No rate limit applies here, so a call that ends nothing must store nothing.
    if (count > 0) await auditEnded(tx, account, count);
    return ended;
  });
  return grant(ended);
}
