import type { PasswordChange } from "../../../shared/users.ts";
import { type Account, lockExistingAccount, saveAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, type SignedInCall, type Transaction, transaction } from "../call.ts";
import { voidLinks } from "../recovery/links.ts";
import { notify } from "../recovery/mail-requests.ts";
import { endSessions } from "../sessions/end.ts";
import { forgetAttempts } from "../throttle.ts";
import { removeFactor } from "../totp/store.ts";
import { confirmPassword, redeemProof } from "./check.ts";
import { hashNewPassword } from "./rules.ts";

/** The owner's change, which keeps the session that made it. */
export async function changePassword(call: SignedInCall, input: PasswordChange): Promise<void> {
  const proof = await confirmPassword(call, input.current_password, "current_password");
  const hash = await hashNewPassword(call, input.new_password, proof.account, "new_password");
  await transaction(call, async (tx) =>
    replacePassword(tx, await redeemProof(tx, proof), hash, { keptSession: call.user.sessionId }),
  );
}

/** An operator's change, which needs no old password and ends every session. */
export async function setPassword(call: Call, owner: Account, password: string): Promise<void> {
  const hash = await hashNewPassword(call, password, owner);
  await transaction(call, async (tx) => {
    const account = await lockExistingAccount(tx.db, owner.id);
    await replacePassword(tx, account, hash);
  });
}

/** The account must be locked. */
export async function replacePassword(
  tx: Transaction,
  account: Account,
  password_hash: string,
  { keptSession, how }: { keptSession?: number; how?: string } = {},
): Promise<void> {
  const password_version = account.password_version + 1;
  await saveAccount(tx.db, account, { password_hash, password_version });
  await forgetAttempts(tx, "password", String(account.id));
  await voidLinks(tx, account.id);
  // A set-up that the old password began must not be finished under the new one.
  if (!account.totp_enabled) await removeFactor(tx, account);
  await audit(tx, "password_changed", account, how);
  await notify(tx, "password_changed", account);
  await endSessions(tx, account.id, { except: keptSession });
}
