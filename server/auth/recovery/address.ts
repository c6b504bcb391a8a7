import { FAULTS } from "../../../shared/faults.ts";
import { accountKey } from "../../../shared/names.ts";
import type { EmailChange } from "../../../shared/recovery.ts";
import type { JsonObject } from "../../../shared/users.ts";
import type { Config } from "../../config.ts";
import type { LinksTable } from "../../db/tables.ts";
import { HOUR } from "../../runtime/clock.ts";
import { askAboutAddress } from "../accounts/sign-up-hook.ts";
import { type Account, accountsById, saveAccount } from "../accounts/store.ts";
import { audit, fromTo } from "../audit.ts";
import {
  type Call,
  type Hashing,
  type SignedInCall,
  type Transaction,
  transaction,
} from "../call.ts";
import { requireConfirmed } from "../confirmation/check.ts";
import { networkOf } from "../network.ts";
import { redeemProof } from "../passwords/check.ts";
import { requireClaimsFit } from "../sessions/claims.ts";
import { countUse, type Limit } from "../throttle.ts";
import { voidTickets } from "../tickets.ts";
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
  { email, ...given }: EmailChange,
): Promise<void> {
  const proof = await requireConfirmed(call, given);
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
  // Its own address goes the usual way, on which an account in doubt is sent no link that verifies it.
  if (!owner.email_verified && accountKey(to) === accountKey(owner.email ?? ""))
    return requestMail(tx, { kind: "verify", to, returnTo });
  // An earlier link may have gone to a mistyped address, whose reader could take the account.
  await voidLinks(tx, owner.id, { purpose: "change", exceptTo: to });
  const link = await createLink(tx, "change", owner.id, to);
  await requestMail(tx, { kind: "change", to, owner, link, returnTo });
}

export async function verifyEmail(call: Call<"hooks">, token: string): Promise<void> {
  const link = await findLink(call, token, ["verify", "change"]);
  const earned = link.purpose === "change" && (await metadataAfterCorrection(call, link));
  await transaction(call, async (unnamed) => {
    const locked = await spendLink(unnamed, link);
    const tx = { ...unnamed, user: locked };
    const before = earned && locked.expires_at ? { ...locked, metadata: earned } : locked;
    requireClaimsFit(tx.config, { ...before, email: link.email });
    await markVerified(tx, await replaceAddress(tx, before, link.email));
  });
}

/** What `beforeSignUp` gave for the first address, which may be someone else's, must not be kept. */
async function metadataAfterCorrection(
  call: Call<"hooks">,
  { user_id, email }: LinksTable,
): Promise<JsonObject | undefined> {
  const account = (await accountsById(call.db, [user_id])).get(user_id);
  const isSigningUp = account?.expires_at && call.hooks.beforeSignUp;
  return isSigningUp ? ((await askAboutAddress(call, account, email)) ?? {}) : undefined;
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

/** Whether the account may sign in only by a method that proves its email address. */
export function mustVerify(
  { requireVerifiedEmail }: Pick<Config, "requireVerifiedEmail">,
  { email, email_verified, ownership }: Account,
): boolean {
  if (!requireVerifiedEmail || email_verified) return false;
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
    await voidTickets(tx, account.id);
    await notify(tx, "email_changed", account);
  }
  return changed;
}
