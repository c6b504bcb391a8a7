import { z } from "zod";
import { accountKey, emailKey } from "../../../shared/names.ts";
import { displayName, email, roles, username } from "../../../shared/users.ts";
import type { AccountFields } from "../accounts/store.ts";
import { adoptHash } from "../passwords/foreign-hashes.ts";
import { flattenAuth0 } from "./auth0.ts";
import { EMAIL_FIELDS, type Fields, flagOf, hasTime, listOf, textOf, toFields } from "./fields.ts";
import { keycloakHash } from "./keycloak.ts";

// The layouts differ in little but their fields' names, so one reader knows every name. A sign that
// an account is locked then counts in any file, which is the safe way to be wrong.

/** Fields that only another system's export has. Its roles are its own, and make no admin here. */
const FOREIGN_FIELDS = [
  ...["blocked", "connection", "identities", "tenant", "appmetadata", "custompasswordhash"], // Auth0
  ...["aud", "emailconfirmedat", "banneduntil", "encryptedpassword"], // Supabase
  ...["primaryemailaddress", "passworddigest"], // Clerk
  ...["issuperuser", "isstaff"], // Django
  ...["credentials", "realmroles"], // Keycloak
];

const identity = z.object({
  username: username.optional(),
  email: email.optional(),
  name: displayName.optional(),
  roles,
});

/** One entry as an account, or undefined if it is no person. Throws what is wrong with it. */
export function toAccount(entry: unknown, nowMs: number): Partial<AccountFields> | undefined {
  const fields = unwrap(toFields(entry));
  if (!fields) return undefined;

  const parsed = identity.safeParse({
    ...namesOf(fields),
    name:
      textOf(fields, "name") ??
      ([textOf(fields, "firstname"), textOf(fields, "lastname")].join(" ").trim() || undefined),
    roles: FOREIGN_FIELDS.some((name) => fields.has(name)) ? [] : listOf(fields, "roles", "role"),
  });
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw new Error(`its ${String(issue?.path[0])} is not valid: ${issue?.message}`);
  }
  const account = parsed.data;
  if (!account.username && !account.email) throw new Error("it has no email or username");

  return {
    ...account,
    email_verified: account.email !== undefined && isVerified(fields, account.email),
    disabled: isDisabled(fields, nowMs),
    password_hash: hashOf(fields),
  };
}

/** Django's dump holds every model, each with its values under `fields`. Keycloak's has its clients too. */
function unwrap(fields: Fields): Fields | undefined {
  if (fields.has("serviceaccountclientid")) return undefined;
  if (fields.has("realm") && fields.has("users"))
    throw new Error("it is a whole Keycloak realm; export one alone, with --realm");
  if (!fields.has("model") || !fields.has("fields")) return flattenAuth0(fields);

  const values = toFields(fields.get("fields"));
  // A project's own user model has these two, whatever its name.
  const isUser =
    textOf(fields, "model")?.toLowerCase() === "auth.user" ||
    (values.has("password") && values.has("lastlogin"));
  return isUser ? values : undefined;
}

/** Some systems put the address in the username, which here cannot hold one. */
function namesOf(fields: Fields): { username?: string; email?: string } {
  const [name, address] = [textOf(fields, "username"), textOf(fields, ...EMAIL_FIELDS)];
  const isTheAddress = name && emailKey(name) && emailKey(name) === emailKey(address ?? name);
  return isTheAddress ? { email: name } : { username: name, email: address };
}

function isVerified(fields: Fields, address: string): boolean {
  const listed = listOf(fields, "verifiedemailaddresses").map(accountKey);
  return (
    flagOf(fields, "emailverified") ||
    hasTime(fields, "emailconfirmedat") ||
    listed.includes(accountKey(address))
  );
}

function isDisabled(fields: Fields, nowMs: number): boolean {
  return (
    ["disabled", "blocked", "banned"].some((name) => flagOf(fields, name) === true) ||
    ["isactive", "active", "enabled"].some((name) => flagOf(fields, name) === false) ||
    hasTime(fields, "deletedat") ||
    (hasTime(fields, "banneduntil") && bannedUntil(textOf(fields, "banneduntil") ?? "") > nowMs)
  );
}

function bannedUntil(text: string): number {
  if (/^infinity$/i.test(text)) return Number.POSITIVE_INFINITY;
  // Only year first: 01/02/2030 could be either month.
  const time = /^\d{4}[-/]/.test(text)
    ? Date.parse(text.replace(/(:\d\d(\.\d+)?[+-]\d\d)$/, "$1:00"))
    : Number.NaN;
  if (Number.isNaN(time))
    throw new Error("banned_until must be a time such as 2030-01-31T09:00:00Z");
  return time;
}

function looksLikeHash(value: unknown): boolean {
  // As JSON, so that a hash at any depth is seen.
  return /"(\$2[aby]\$|(argon2)?\$argon2|\$?pbkdf2[_-])/.test(JSON.stringify(value) ?? "");
}

function hashOf(fields: Fields): string | undefined {
  const credentials = fields.get("credentials");
  const hash = Array.isArray(credentials)
    ? keycloakHash(credentials)
    : textOf(
        fields,
        "passwordhash",
        "encryptedpassword",
        "passworddigest",
        "hashedpassword",
        "password",
      );
  // An account that was imported without its hash could not be mended by another run.
  const [stray] =
    (hash === undefined && [...fields].find(([, value]) => looksLikeHash(value))) || [];
  if (stray)
    throw new Error(`its field ${stray} seems to hold the hash; rename that to password_hash`);
  // Django writes an exclamation mark, and 40 random characters, for an account with no password.
  return hash === undefined || /^!(\w{40})?$/.test(hash) ? undefined : adoptHash(hash);
}
