import { accountKey } from "../shared/names.ts";
import { addAccount, newAccountFields } from "./auth/accounts/create.ts";
import { type Account, findAccount } from "./auth/accounts/store.ts";
import { type Call, type PasswordRule, type Services, transaction } from "./auth/call.ts";
import type { ModuleSet } from "./module.ts";

/** Takes the place of the real rule: every name is an account, and every password is right. */
export const ANY_PASSWORD: PasswordRule = {
  beforeSignIn: async (call, name) => void (await demoAccount(call, name)),
  verify: async () => "right",
  objection: async () => undefined,
};

export async function seedDemo(services: Services, { enabled }: ModuleSet): Promise<void> {
  for (const [, module] of enabled)
    await module.seedDemo?.(services, (username) => demoAccount(services, username));
}

function demoAccount(call: Call, username: string): Promise<Account> {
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
