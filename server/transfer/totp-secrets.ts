import type { Account } from "../auth/accounts/store.ts";
import type { Call } from "../auth/call.ts";
import { SEALED_TOTP } from "../auth/totp/store.ts";

/** By the accounts' ids. The secret of a set-up that was never finished is left out. */
export async function totpSecretsOf(
  { db, secrets }: Call,
  accounts: Account[],
): Promise<Map<number, string>> {
  const ids = accounts.filter(({ totp_enabled }) => totp_enabled).map(({ id }) => id);
  if (ids.length === 0) return new Map();
  const rows = await db.selectFrom("totp").selectAll().where("user_id", "in", ids).execute();
  return new Map(
    rows.map((row) => [row.user_id, secrets.open(SEALED_TOTP.place(row), row.sealed_secret)]),
  );
}
