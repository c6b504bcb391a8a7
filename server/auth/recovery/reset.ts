import { GatehouseError } from "../../../shared/errors.ts";
import { FAULTS } from "../../../shared/faults.ts";
import type { PasswordReset } from "../../../shared/recovery.ts";
import { getAccount, saveAccount } from "../accounts/store.ts";
import { type Call, type Hashing, transaction } from "../call.ts";
import { forgetNetworks, rememberNetwork } from "../known-networks.ts";
import { replacePassword } from "../passwords/change.ts";
import { hashNewPassword } from "../passwords/rules.ts";
import { evictRegistrant } from "../ways-in/evict.ts";
import { markVerified, replaceAddress } from "./address.ts";
import { findLink, spendLink } from "./links.ts";

/** It signs nobody in and removes no factor, so a mailbox alone never opens an account that has one. */
export async function resetPassword(
  call: Call<Hashing>,
  { token, password }: PasswordReset,
): Promise<void> {
  const link = await findLink(call, token, ["reset"]);
  const owner = await getAccount(call.db, link.user_id);
  // Before the link is spent, so that a password that is refused does not waste it.
  const hash = await hashNewPassword(call, password, owner);

  await transaction({ ...call, user: owner }, async (tx) => {
    const before = await evictRegistrant(tx, await spendLink(tx, link), { keepsPassword: true });
    // Anyone could have registered this address, so the places that they signed in from mean nothing.
    if (before.ownership !== "settled") await forgetNetworks(tx, before.id);
    // The way back in for an owner in a new place, while strangers' guesses hold the account's limits.
    await rememberNetwork(tx, before.id);
    const account = await replacePassword(tx, before, hash, "reset by mail");

    if (account.email_verified) return;
    // The reader of the mail and the holder of the factor may be two people, until one shows both.
    if (account.totp_enabled) await saveAccount(tx.db, account, { ownership: "awaiting_code" });
    else await markVerified(tx, account, "by a password reset");
  });
}

/** For the owner of an address that someone else registered, so that they can register it themselves. */
export async function releaseEmail(call: Call, token: string): Promise<void> {
  const link = await findLink(call, token, ["reset"]);
  await transaction(call, async (tx) => {
    const account = await spendLink(tx, link);
    if (account.email_verified) {
      throw new GatehouseError("conflict", {
        message: FAULTS.email_is_verified,
      });
    }
    await saveAccount(tx.db, await replaceAddress(tx, account, null), { ownership: "released" });
  });
}
