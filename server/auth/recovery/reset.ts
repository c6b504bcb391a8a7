import type { PasswordReset } from "../../../shared/recovery.ts";
import { getAccount, saveAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, transaction } from "../call.ts";
import { replacePassword } from "../passwords/change.ts";
import { rememberNetwork } from "../passwords/check.ts";
import { hashNewPassword } from "../passwords/rules.ts";
import { removeFactor } from "../totp/store.ts";
import { findLink, spendLink } from "./links.ts";

/** It signs nobody in, so a second factor is still asked for afterwards. */
export async function resetPassword(call: Call, { token, password }: PasswordReset): Promise<void> {
  const link = await findLink(call, token, ["reset"]);
  const owner = await getAccount(call.db, link.user_id);
  // Before the link is spent, so that a password that is refused does not waste it.
  const hash = await hashNewPassword(call, password, owner);

  await transaction({ ...call, user: owner }, async (tx) => {
    let account = await spendLink(tx, link);
    if (account.ownership !== "settled") {
      // Anyone could have registered this address, and nothing that they set up may stay.
      account = await removeFactor(tx, account);
      await tx.db.deleteFrom("known_networks").where("user_id", "=", account.id).execute();
    }
    if (!account.email_verified) {
      account = await saveAccount(tx.db, account, { email_verified: true, ownership: "settled" });
      await audit(tx, "email_verified", account, "by a password reset");
    }
    // The way back in for an owner in a new place, while strangers' guesses hold the account's limit.
    await rememberNetwork(tx, account.id);
    await replacePassword(tx, account, hash, { how: "reset by mail" });
  });
}
