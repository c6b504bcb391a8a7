import { accountKey } from "../../../shared/names.ts";
import { type Call, transaction } from "../call.ts";
import { addAccount, newAccountFields } from "./create.ts";
import { type Account, findAccount } from "./store.ts";

/** In the demo every name is an account, made when it is first used. */
export function demoAccount(call: Call, username: string): Promise<Account> {
  if (!call.config.demo) throw new Error("Accounts are made on demand only in the demo.");
  return transaction(call, async (tx) => {
    const existing = await findAccount(tx.db, username);
    if (existing) return existing;
    const key = accountKey(username);
    // Even a name whose account was deleted must work.
    await tx.db.deleteFrom("usernames").where("username_key", "=", key).execute();
    return addAccount(
      tx,
      newAccountFields(tx, { username, roles: key === "admin" ? ["admin"] : [] }),
    );
  });
}
