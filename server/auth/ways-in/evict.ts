import type { Account } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import type { Transaction } from "../call.ts";
import { forgetNetworks } from "../known-networks.ts";
import { voidLinks } from "../recovery/links.ts";
import { endSessions } from "../sessions/end.ts";
import { forgetWrongCodes } from "../totp/guesses.ts";
import { removeFactor } from "../totp/store.ts";
import { removePassword } from "./change.ts";

/**
 * Anyone can register another's email address, set up ways in, and wait. So when the reader of that
 * address first shows up, all that the registrant left is removed. An account with TOTP keeps it
 * all: nobody gets in there without showing that they are the registrant too.
 */
export async function evictRegistrant(
  tx: Transaction,
  account: Account,
  { keepsPassword }: { keepsPassword: boolean },
): Promise<Account> {
  if (account.ownership === "settled" || account.totp_enabled) return account;
  for (const way of tx.plugs.waysIn) {
    for (const { id } of way.remove ? await way.list(tx, account.id) : []) {
      await way.remove?.(tx, account.id, id);
      await audit(tx, "sign_in_method_removed", account, `${way.kind}: set up before verification`);
    }
  }
  await removeFactor(tx, account);
  await forgetWrongCodes(tx, account.id);
  await voidLinks(tx, account.id);
  await forgetNetworks(tx, account.id);
  await endSessions(tx, account.id);
  return keepsPassword ? account : removePassword(tx, account);
}
