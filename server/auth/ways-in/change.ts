import type { Confirmed } from "../../../shared/confirmation.ts";
import { GatehouseError, notFound } from "../../../shared/errors.ts";
import type { WayIn } from "../../../shared/ways-in.ts";
import { type Account, lockExistingAccount, saveAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import {
  type Call,
  type Hashing,
  type SignedInCall,
  type Transaction,
  transaction,
} from "../call.ts";
import { requireConfirmed } from "../confirmation/check.ts";
import { redeemProof } from "../passwords/check.ts";
import { notify } from "../recovery/mail.ts";
import { endSessions, endWithChildren, voidUnfinished } from "../sessions/end.ts";
import type { LiveSession } from "../sessions/start.ts";
import { listWaysIn } from "./list.ts";

type Which = Pick<WayIn, "kind" | "id">;
type Described = Pick<WayIn, "kind" | "name">;

/** A module calls this in the transaction that stores a new way in. */
export function announceWayIn(tx: Transaction, account: Account, way: Described): Promise<void> {
  return announce(tx, "sign_in_method_added", account, way);
}

export async function removeOwnWayIn(
  call: SignedInCall<Hashing>,
  given: Confirmed,
  which: Which,
): Promise<void> {
  const proof = await requireConfirmed(call, given);
  await transaction(call, async (tx) => {
    // Under the account's lock, so that two removals cannot each count on the other's way.
    const remaining = await removeWayIn(tx, await redeemProof(tx, proof), which);
    if (!remaining.some(({ is_usable }) => is_usable))
      throw new GatehouseError("last_sign_in_method");
    await endOtherSignIns(tx, proof);
  });
}

/** A thief who came that way could otherwise put it back. Keys cannot, and so are left alone. */
async function endOtherSignIns(tx: Transaction, { account, session }: LiveSession): Promise<void> {
  await voidUnfinished(tx, account.id);
  const own = tx.db.selectFrom("sessions").selectAll().where("user_id", "=", account.id);
  const others = own.where("kind", "is", null).where("id", "!=", session.id);
  await endWithChildren(tx, await others.forUpdate().execute());
}

/** For an admin, who may remove the last one. Whoever has it may have signed in, so sessions end. */
export function revokeWayIn(call: Call, userId: number, which: Which): Promise<void> {
  return transaction(call, async (tx) => {
    await removeWayIn(tx, await lockExistingAccount(tx.db, userId), which);
    await endSessions(tx, userId);
  });
}

/** Returns those that remain. */
async function removeWayIn(tx: Transaction, account: Account, which: Which): Promise<WayIn[]> {
  const ways = await listWaysIn(tx, account);
  const way = ways.find(({ kind, id }) => kind === which.kind && id === which.id);
  if (!way) throw notFound("way to sign in");
  if (!way.is_removable)
    throw new GatehouseError("conflict", { message: "This way to sign in cannot be removed." });

  if (way.kind === "password") await removePassword(tx, account);
  else
    await tx.plugs.waysIn.find(({ kind }) => kind === way.kind)?.remove?.(tx, account.id, way.id);
  await announce(tx, "sign_in_method_removed", account, way);
  return ways.filter((other) => other !== way);
}

export function removePassword({ db }: Transaction, account: Account): Promise<Account> {
  const password_version = account.password_version + 1;
  return saveAccount(db, account, { password_hash: null, password_version });
}

async function announce(
  tx: Transaction,
  change: "sign_in_method_added" | "sign_in_method_removed",
  account: Account,
  way: Described,
): Promise<void> {
  const detail = way.name ? `${way.kind}: ${way.name}` : way.kind;
  await audit(tx, change, account, detail);
  await notify(tx, change, account, [way]);
}
