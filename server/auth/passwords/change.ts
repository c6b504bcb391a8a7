import type { PasswordChange } from "../../../shared/sign-in.ts";
import { HOUR } from "../../runtime/clock.ts";
import { type Account, lockExistingAccount, saveAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import {
  type Call,
  type Granting,
  type Hashing,
  type SignedInCall,
  type Transaction,
  transaction,
} from "../call.ts";
import { requireConfirmed } from "../confirmation/check.ts";
import { voidLinks } from "../recovery/links.ts";
import { notify } from "../recovery/mail.ts";
import { endSessions } from "../sessions/end.ts";
import type { IssuedGrant } from "../sessions/grant.ts";
import { endOtherSessions, prepareRenewal } from "../sessions/renew.ts";
import { forgetAttempts } from "../throttle.ts";
import { pardonWrongCodes } from "../totp/guesses.ts";
import { removeFactor } from "../totp/store.ts";
import { listOtherAccess } from "../ways-in/list.ts";
import { redeemProof } from "./check.ts";
import { hashNewPassword } from "./rules.ts";

/** The owner's change, which leaves them signed in. */
export async function changePassword(
  call: SignedInCall<Hashing | Granting>,
  { current_password, confirmation, new_password, renew }: PasswordChange,
): Promise<IssuedGrant | undefined> {
  const proof = await requireConfirmed(
    call,
    { password: current_password, confirmation },
    "current_password",
  );
  const hash = await hashNewPassword(call, new_password, proof.account, "new_password");
  const grant = await prepareRenewal(call, renew ? proof.account : undefined);
  const ended = await transaction(call, async (tx) => {
    const account = await savePassword(tx, await redeemProof(tx, proof), hash);
    // The short waits stay: a thief with a session and the password could do this too.
    await pardonWrongCodes(tx, account.id, HOUR);
    return endOtherSessions(tx, account, { sessionId: call.user.sessionId, renew });
  });
  return grant(ended);
}

/** An operator's change, which needs no old password. */
export async function setPassword(
  call: Call<Hashing>,
  owner: Account,
  password: string,
): Promise<void> {
  const hash = await hashNewPassword(call, password, owner);
  await transaction(call, async (tx) =>
    replacePassword(tx, await lockExistingAccount(tx.db, owner.id), hash),
  );
}

/** Gives a locked account a new password, and ends every session. */
export async function replacePassword(
  tx: Transaction,
  account: Account,
  hash: string,
  how?: string,
): Promise<Account> {
  const changed = await savePassword(tx, account, hash, how);
  await pardonWrongCodes(tx, account.id);
  await endSessions(tx, account.id);
  return changed;
}

async function savePassword(
  tx: Transaction,
  before: Account,
  password_hash: string,
  how?: string,
): Promise<Account> {
  const account = await saveAccount(tx.db, before, {
    password_hash,
    password_version: before.password_version + 1,
    // The password that a reset link set was the proof of the mailbox, and this one is not.
    ...(before.ownership === "awaiting_code" && { ownership: "contested" }),
  });
  await forgetAttempts(tx, "password", String(account.id));
  await voidLinks(tx, account.id);
  // A set-up that the old password began must not be finished under the new one.
  if (!account.totp_enabled) await removeFactor(tx, account);
  await audit(tx, "password_changed", account, how);
  // Whoever had the old password may have added one of these.
  await notify(tx, "password_changed", account, await listOtherAccess(tx, account.id));
  return account;
}
