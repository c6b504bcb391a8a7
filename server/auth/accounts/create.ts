import { fieldError } from "../../../shared/errors.ts";
import { FAULTS } from "../../../shared/faults.ts";
import { chooseLanguage } from "../../../shared/languages.ts";
import type { NewUser } from "../../../shared/users.ts";
import { audit } from "../audit.ts";
import { type Call, type Hashing, now, type Transaction, transaction } from "../call.ts";
import { hashNewPassword, hasPasswords } from "../passwords/rules.ts";
import { requireClaimsFit } from "../sessions/claims.ts";
import {
  type Account,
  type AccountFields,
  insertAccount,
  type NewAccountFields,
  withdrawInvitationTo,
} from "./store.ts";
import { generateUsername } from "./usernames.ts";

/** A new account's fields, with the defaults for those not given. */
export function newAccountFields(call: Call, given: Partial<AccountFields>): AccountFields {
  return {
    username: given.username ?? generateUsername(),
    email: given.email ?? null,
    email_verified: given.email_verified ?? false,
    ownership: "settled",
    name: given.name ?? null,
    roles: [...new Set(["user", ...(given.roles ?? [])])],
    metadata: given.metadata ?? {},
    profile: given.profile ?? {},
    external_id: given.external_id ?? null,
    locale: given.locale ?? null,
    disabled: given.disabled ?? false,
    totp_enabled: false,
    service: given.service ?? false,
    password_hash: given.password_hash ?? null,
    password_version: 0,
    created_at: now(call),
    expires_at: null,
    last_sign_in_at: null,
  };
}

/** Checks and hashes the password, which is too slow to do inside a transaction. */
export async function prepareAccount(call: Call<Hashing>, input: NewUser): Promise<AccountFields> {
  const { password, ...given } = input;
  const email_verified = Boolean(given.email && given.email_verified);
  // A client may pass its browser's language on, which is no reason to refuse an account.
  const locale = chooseLanguage([given.locale], call.config.languages.codes);
  const fields = newAccountFields(call, { ...given, email_verified, locale });
  requireClaimsFit(call.config, fields);
  if (password === undefined) return fields;
  return { ...fields, password_hash: await hashNewPassword(call, password, given) };
}

/** For an account that is given no other way in. Without passwords, the first sign-in adds one. */
export function requireFirstPassword({ config }: Call, password: string | undefined): void {
  if (password === undefined && hasPasswords(config))
    throw fieldError("invalid_input", "password", FAULTS.required);
}

export async function addAccount(tx: Transaction, fields: NewAccountFields): Promise<Account> {
  const account = await insertAccount(tx.db, fields);
  // Someone who registers is their own actor. The command line has none.
  const actor = tx.user ?? (tx.address ? account : undefined);
  await audit(
    { ...tx, user: actor },
    "user_created",
    account,
    `roles: ${account.roles.join(", ")}`,
  );
  return account;
}

/** For an admin or the command line. */
export async function createUser(call: Call<Hashing>, input: NewUser): Promise<Account> {
  if (!input.service) requireFirstPassword(call, input.password);
  else if (input.password !== undefined)
    throw fieldError("invalid_input", "password", "A service account has no password.");
  const fields = await prepareAccount(call, input);
  return transaction(call, async (tx) => {
    await withdrawInvitationTo(tx.db, fields.email);
    return addAccount(tx, fields);
  });
}
