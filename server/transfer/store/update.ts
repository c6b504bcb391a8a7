import type { AuditEvent } from "../../../shared/audit-events.ts";
import { GatehouseError } from "../../../shared/errors.ts";
import { accountKey } from "../../../shared/names.ts";
import {
  type Account,
  type AccountFields,
  lockAccount,
  reserveUsername,
  saveAccount,
} from "../../auth/accounts/store.ts";
import { audit } from "../../auth/audit.ts";
import type { Transaction } from "../../auth/call.ts";
import { endSessions } from "../../auth/sessions/end.ts";
import { saveSecret } from "../../auth/totp/store.ts";
import { type Earlier, isUntouched } from "./earlier.ts";
import { importModules } from "./insert.ts";
import { accountMark } from "./marks.ts";
import type { Candidate, Run } from "./run.ts";

export interface Update {
  candidate: Candidate;
  earlier: Earlier;
  changes: Partial<AccountFields>;
  totp?: string;
  modules: Record<string, unknown>;
  /** The names of all that would change. */
  differences: string[];
}

export async function applyUpdate(tx: Transaction, run: Run, update: Update): Promise<void> {
  const { candidate, earlier, changes, totp } = update;
  const { db } = tx;
  const before = await lockAccount(db, earlier.account.id);
  if (!before || !(await isUntouched(tx, run, before, earlier.record)))
    throw new GatehouseError("conflict", { message: "its account was used just now" });

  const { id } = before;
  if (changes.username && accountKey(changes.username) !== accountKey(before.username))
    await reserveUsername(db, changes.username);
  const after = await saveAccount(db, before, { ...changes, ...(totp && { totp_enabled: true }) });
  if (totp) await saveSecret(tx, id, totp);
  await importModules(tx, id, update.modules);
  // A sign-in may be half done, and a link on its way to the old address.
  await endSessions(tx, id);
  await db.deleteFrom("links").where("user_id", "=", id).execute();
  for (const event of new Set(update.differences.map((key) => eventOf(key, after))))
    await audit(tx, event, after, "imported");

  // The earlier rows are still recognised, but no longer say what the account does.
  const { row_mac, facts_mac } = candidate;
  const marks = { user_id: id, account_mac: accountMark(run, after), run: run.id };
  await db
    .updateTable("imported_rows")
    .set({ ...marks, facts_mac: null })
    .where((eb) => eb("user_id", "=", id).or("row_mac", "=", earlier.record.row_mac))
    .execute();
  await db.deleteFrom("imported_rows").where("row_mac", "=", row_mac).execute();
  await db
    .insertInto("imported_rows")
    .values({ ...marks, row_mac, facts_mac })
    .execute();
}

function eventOf(key: string, account: Account): AuditEvent {
  const events: Record<string, AuditEvent> = {
    username: "name_changed",
    name: "name_changed",
    email: "email_changed",
    email_verified: account.email_verified ? "email_verified" : "email_unverified",
    roles: "roles_changed",
    disabled: account.disabled ? "user_disabled" : "user_enabled",
    password_hash: "password_changed",
    totp_secret: "totp_enabled",
    profile: "profile_changed",
  };
  return events[key] ?? "metadata_changed";
}
