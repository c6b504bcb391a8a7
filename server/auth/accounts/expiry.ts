import { setImmediate as yieldToRequests } from "node:timers/promises";
import { accountKey } from "../../../shared/names.ts";
import { DAY } from "../../runtime/clock.ts";
import { audit } from "../audit.ts";
import { type Call, now, transaction } from "../call.ts";
import { lockAccount, saveAccount } from "./store.ts";

/** How long a registration has to verify its address, where that is required. */
export const UNVERIFIED_MS: number = 7 * DAY;

/** Their usernames become free, which is safe because no token was ever issued in those names. */
export async function expireRegistrations(call: Call, signal?: AbortSignal): Promise<void> {
  // With the requirement lifted, they are accounts that can sign in.
  if (!call.config.requireVerifiedEmail) return;
  while (!signal?.aborted) {
    const expired = call.db.selectFrom("users").select("id").where("expires_at", "<=", now(call));
    const next = await expired.limit(1).executeTakeFirst();
    if (!next) return;
    await transaction(call, async (tx) => {
      const account = await lockAccount(tx.db, next.id);
      if (!account?.expires_at) return;
      // A node of release 0.1.0 verifies an account without knowing that it was to expire.
      if (account.email_verified)
        return void (await saveAccount(tx.db, account, { expires_at: null }));
      await audit(tx, "user_deleted", account, "never verified");
      await tx.db.deleteFrom("users").where("id", "=", account.id).execute();
      const key = accountKey(account.username);
      await tx.db.deleteFrom("usernames").where("username_key", "=", key).execute();
    });
    await yieldToRequests();
  }
}
