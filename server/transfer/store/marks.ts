import { hash } from "node:crypto";
import { accountKey, isGeneratedUsername } from "../../../shared/names.ts";
import type { AccountFields } from "../../auth/accounts/store.ts";
import type { Call } from "../../auth/call.ts";
import type { Person } from "../facts/person.ts";
import type { Run } from "./run.ts";

// What `imported_rows` keeps of each row. It outlives a deleted account, so it must reveal nothing.

/** Recognises a row in a later run, even once its account has been changed or deleted. */
export function rowMac({ secrets }: Call, { account, givenHash }: Person): string {
  const names = [account.username, account.email].map((name) => (name ? accountKey(name) : ""));
  return secrets.mac("import", ...names, givenHash ?? "");
}

/** The MAC of the row that this account came from, if it is still as it was imported. */
export function rowMacBehind(call: Call, account: AccountFields): string {
  const { username, email, password_hash } = account;
  return rowMac(call, {
    account: { email, username: isGeneratedUsername(username) ? undefined : username },
    givenHash: password_hash ?? undefined,
    notes: [],
  });
}

/** Tells whether a row still says the same. */
export function factsMark(run: Run, { account, totp, modules }: Person): string {
  return mark(run, [account, totp, modules]);
}

/** Tells whether anyone has used or changed the account. */
export function accountMark(run: Run, account: AccountFields): string {
  const { email, email_verified, name, disabled, totp_enabled, external_id, locale } = account;
  const { password_hash, password_version, metadata, profile } = account;
  const state = [
    [email, email_verified, name, disabled, totp_enabled, external_id, locale],
    [password_hash, password_version, metadata, profile],
    [account.roles.toSorted(), account.last_sign_in_at?.getTime()],
  ];
  return mark(run, state);
}

/** 132 bits. Nothing is authenticated by it, and an HMAC would take a tenth of a long import's time. */
function mark({ pepper }: Run, facts: unknown): string {
  return hash("sha256", pepper + JSON.stringify(facts), "base64url").slice(0, 22);
}
