import { type Account, saveAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import type { Transaction } from "../call.ts";
import { notify } from "../recovery/mail.ts";
import type { SealedColumn } from "../secrets/reseal.ts";
import { matchingStep, tidyCode } from "./codes.ts";

export const SEALED_TOTP: SealedColumn = {
  table: "totp",
  key: "user_id",
  column: "sealed_secret",
  place: ({ user_id }) => `totp ${user_id}`,
};

// Everything here needs the account locked, which is what makes a code work only once.

/** A secret does nothing until `totp_enabled` is set. */
export async function saveSecret(
  { db, secrets }: Transaction,
  user_id: number,
  secret: string,
): Promise<void> {
  await db.deleteFrom("totp").where("user_id", "=", user_id).execute();
  const sealed_secret = secrets.seal(SEALED_TOTP.place({ user_id }), secret);
  await db.insertInto("totp").values({ user_id, sealed_secret, used_steps: "" }).execute();
}

export async function saveRecoveryCodes(
  tx: Transaction,
  user_id: number,
  codes: string[],
): Promise<void> {
  const rows = codes.map((code) => ({ user_id, code_mac: recoveryMac(tx, user_id, code) }));
  await tx.db.deleteFrom("recovery_codes").where("user_id", "=", user_id).execute();
  await tx.db.insertInto("recovery_codes").values(rows).execute();
}

/** Whether this is an unused code, from the app or from the recovery list. It is then used. */
export async function spendCode(tx: Transaction, account: Account, code: string): Promise<boolean> {
  return (
    (await spendAppCode(tx, account.id, tidyCode(code))) || spendRecoveryCode(tx, account, code)
  );
}

/** Removes a factor, or a set-up that was never finished. */
export async function removeFactor(tx: Transaction, account: Account): Promise<Account> {
  await tx.db.deleteFrom("totp").where("user_id", "=", account.id).execute();
  await tx.db.deleteFrom("recovery_codes").where("user_id", "=", account.id).execute();
  if (!account.totp_enabled) return account;
  const changed = await saveAccount(tx.db, account, { totp_enabled: false });
  await audit(tx, "totp_disabled", changed);
  await notify(tx, "totp_disabled", changed);
  return changed;
}

async function spendAppCode(
  { db, secrets, clock }: Transaction,
  userId: number,
  code: string,
): Promise<boolean> {
  const row = await db
    .selectFrom("totp")
    .selectAll()
    .where("user_id", "=", userId)
    .executeTakeFirst();
  if (!row) return false;
  const step = matchingStep(secrets.open(SEALED_TOTP.place(row), row.sealed_secret), code, clock());
  const used = row.used_steps.split(" ").filter(Boolean);
  if (step === undefined || used.includes(String(step))) return false;
  // Three steps are valid at a time. The rest allow for nodes whose clocks differ.
  const used_steps = [...used, step].slice(-20).join(" ");
  await db.updateTable("totp").set({ used_steps }).where("user_id", "=", userId).execute();
  return true;
}

async function spendRecoveryCode(
  tx: Transaction,
  account: Account,
  code: string,
): Promise<boolean> {
  const { numDeletedRows } = await tx.db
    .deleteFrom("recovery_codes")
    .where("user_id", "=", account.id)
    .where("code_mac", "=", recoveryMac(tx, account.id, code))
    .executeTakeFirstOrThrow();
  if (numDeletedRows > 0n) await audit({ ...tx, user: account }, "recovery_code_used", account);
  return numDeletedRows > 0n;
}

function recoveryMac({ secrets }: Transaction, userId: number, code: string): string {
  return secrets.mac("recovery code", userId, tidyCode(code));
}
