import { accountKey } from "../../../shared/names.ts";
import type { EmailChange } from "../../../shared/recovery.ts";
import { type Account, saveAccount } from "../accounts/store.ts";
import { audit, fromTo } from "../audit.ts";
import { type Call, type SignedInCall, type Transaction, transaction } from "../call.ts";
import { confirmPassword, redeemProof } from "../passwords/check.ts";
import { createLink, findLink, spendLink, voidLinks } from "./links.ts";
import { notify, requestMail } from "./mail-requests.ts";

/** Whether the new address is taken shows only to whoever can read its mail. */
export async function requestEmailChange(
  call: SignedInCall,
  { email, password }: EmailChange,
): Promise<void> {
  const proof = await confirmPassword(call, password);
  await transaction(call, async (tx) => {
    const { id, username } = await redeemProof(tx, proof);
    // An earlier link may have gone to a mistyped address, whose reader could take the account.
    await voidLinks(tx, id, { purpose: "change", exceptTo: email });
    await requestMail(tx, {
      kind: "change",
      to: email,
      username,
      link: await createLink(tx, "change", id, email),
    });
  });
}

export async function verifyEmail(call: Call, token: string): Promise<void> {
  const link = await findLink(call, token, ["verify", "change"]);
  await transaction(call, async (unnamed) => {
    const before = await spendLink(unnamed, link);
    const tx = { ...unnamed, user: before };
    const account = await saveAccount(tx.db, await replaceAddress(tx, before, link.email), {
      email_verified: true,
      ownership: "settled",
    });
    await audit(tx, "email_verified", account);
  });
}

/** The account must be locked. A new address is unverified, and the old one is told. */
export async function replaceAddress(
  tx: Transaction,
  account: Account,
  email: string | null,
): Promise<Account> {
  if (email === account.email) return account;
  const isRespelling = accountKey(email ?? "") === accountKey(account.email ?? "");
  const changed = await saveAccount(tx.db, account, {
    email,
    ...(!isRespelling && { email_verified: false, ownership: "settled" }),
  });
  await audit(tx, "email_changed", account, fromTo(account.email, email));
  if (!isRespelling) {
    await voidLinks(tx, account.id);
    await notify(tx, "email_changed", account);
  }
  return changed;
}
