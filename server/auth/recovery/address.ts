import { FAULTS } from "../../../shared/faults.ts";
import { accountKey } from "../../../shared/names.ts";
import type { EmailChange } from "../../../shared/recovery.ts";
import type { Config } from "../../config.ts";
import { HOUR } from "../../runtime/clock.ts";
import { type Account, saveAccount } from "../accounts/store.ts";
import { audit, fromTo } from "../audit.ts";
import {
  type Call,
  type Hashing,
  type SignedInCall,
  type Transaction,
  transaction,
} from "../call.ts";
import { networkOf } from "../network.ts";
import { confirmPassword, redeemProof } from "../passwords/check.ts";
import { countUse, type Limit } from "../throttle.ts";
import { createLink, findLink, spendLink, voidLinks } from "./links.ts";
import { notify, requestMail } from "./mail.ts";

/** A change mails an address that nobody has vouched for, so it must not be possible in bulk. */
const CHANGE_LIMITS: Limit[] = [
  { failures: 5, windowMs: HOUR, per: ["subject"] },
  { failures: 20, windowMs: HOUR, per: ["network"] },
];

/** Whether the new address is taken shows only to whoever can read its mail. */
export async function requestEmailChange(
  call: SignedInCall<Hashing>,
  { email, password }: EmailChange,
): Promise<void> {
  const proof = await confirmPassword(call, password);
  await countAddressChange(call, call.user.id);
  await transaction(call, async (tx) => mailChangeLink(tx, await redeemProof(tx, proof), email));
}

export function countAddressChange(call: Call<"patienceMs">, userId: number): Promise<void> {
  const use = { kind: "new address", subject: String(userId), network: networkOf(call.address) };
  return countUse(call, use, CHANGE_LIMITS, FAULTS.too_many_addresses);
}

/** The account must be locked. */
export async function mailChangeLink(
  tx: Transaction,
  owner: Account,
  to: string,
  returnTo?: string,
): Promise<void> {
  // An earlier link may have gone to a mistyped address, whose reader could take the account.
  await voidLinks(tx, owner.id, { purpose: "change", exceptTo: to });
  const link = await createLink(tx, "change", owner.id, to);
  await requestMail(tx, { kind: "change", to, owner, link, returnTo });
}

export async function verifyEmail(call: Call, token: string): Promise<void> {
  const link = await findLink(call, token, ["verify", "change"]);
  await transaction(call, async (unnamed) => {
    const before = await spendLink(unnamed, link);
    const tx = { ...unnamed, user: before };
    await markVerified(tx, await replaceAddress(tx, before, link.email));
  });
}

/** The account must be locked. */
export async function markVerified(
  tx: Transaction,
  before: Account,
  how?: string,
): Promise<Account> {
  const account = await saveAccount(tx.db, before, {
    email_verified: true,
    ownership: "settled",
    expires_at: null,
  });
  await audit(tx, "email_verified", account, how);
  return account;
}

/** Whether the account may not sign in until a link has been used. */
export function mustVerify(
  { requireVerifiedEmail }: Pick<Config, "requireVerifiedEmail">,
  { email, email_verified, ownership }: Account,
): boolean {
  // The sign-in itself completes the proof that a reset began.
  if (!requireVerifiedEmail || email_verified || ownership === "awaiting_code") return false;
  // An operator may make an account with no address. Losing one must be no way around the rule.
  return email !== null || ownership === "released";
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
