import { accountKey, isGeneratedUsername } from "../../../shared/names.ts";
import { type Account, accountsById, findAccount } from "../../auth/accounts/store.ts";
import type { Call } from "../../auth/call.ts";
import type { Db, ImportedRowsTable } from "../../db/tables.ts";
import { accountMark, rowMacBehind } from "./marks.ts";
import type { Candidate, Run } from "./run.ts";

/** An account that an import made. */
export interface Earlier {
  account: Account;
  record: ImportedRowsTable;
  /** Whether nobody has used or changed it since. */
  isUntouched: boolean;
}

/** `own` is the record of a row with the same names and hash. A mended row is found by its names. */
export async function findEarlier(
  call: Call,
  run: Run,
  { person, fields }: Candidate,
  own: ImportedRowsTable | undefined,
): Promise<Earlier | "deleted" | undefined> {
  const { db } = call;
  const account = own?.user_id
    ? (await accountsById(db, [own.user_id])).get(own.user_id)
    : ((await findAccount(db, fields.email ?? "")) ?? (await findAccount(db, fields.username)));
  if (!account) return own && "deleted";
  if (!own && !isSamePerson(person.account, account)) return undefined;

  const records = db.selectFrom("imported_rows").selectAll();
  const record =
    (await records.where("user_id", "=", account.id).executeTakeFirst()) ??
    own ??
    (await records
      .where("row_mac", "=", rowMacBehind(call, account))
      .where("user_id", "is", null)
      .executeTakeFirst());
  return record && { account, record, isUntouched: await isUntouched(call, run, account, record) };
}

export async function isUntouched(
  call: Call,
  run: Run,
  account: Account,
  record: ImportedRowsTable,
): Promise<boolean> {
  // A key is a session too, and is used without signing in.
  const sessions = call.db.selectFrom("sessions").select("id").where("user_id", "=", account.id);
  if (await sessions.limit(1).executeTakeFirst()) return false;
  if (record.account_mac) return record.account_mac === accountMark(run, account);
  // Release 0.1.0 kept no more than the row's MAC, so the audit log must tell.
  return (
    record.row_mac === rowMacBehind(call, account) &&
    !account.last_sign_in_at &&
    !(await hasHistory(call.db, account.id))
  );
}

/** Two systems may each have had an `ann`, so a shared name alone does not make one person. */
function isSamePerson(given: Candidate["person"]["account"], account: Account): boolean {
  const agree = (a?: string | null, b?: string | null): boolean | undefined =>
    a && b ? accountKey(a) === accountKey(b) : undefined;
  if (agree(given.email, account.email)) return true;
  if (given.external_id && account.external_id) return given.external_id === account.external_id;
  const isNamed = !isGeneratedUsername(account.username) && agree(given.username, account.username);
  const isOtherAddress = agree(given.email, account.email) === false;
  const isSameHash = Boolean(given.password_hash) && given.password_hash === account.password_hash;
  return Boolean(isNamed) && (!isOtherAddress || isSameHash);
}

async function hasHistory(db: Db, userId: number): Promise<boolean> {
  const entries = db
    .selectFrom("audit_log")
    .select("id")
    .where("user_id", "=", userId)
    .where("event", "not in", ["user_created", "sign_in_failed"]);
  return Boolean(await entries.limit(1).executeTakeFirst());
}
