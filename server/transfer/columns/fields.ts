import { isObject, keyOf, toWord } from "./values.ts";

// Exports differ in little but their columns' names, so one table knows every name. A sign that an
// account is locked then counts in any file, which is the safe way to be wrong.

/** What a column can mean, and the names under which it does, best first. */
const NAMES = {
  email: "email primary_email_address email_address user_email mail",
  username: "username user_login login_name cognito:username",
  name: "name full_name display_name",
  first_name: "first_name given_name",
  last_name: "last_name family_name surname",
  external_id: "external_id external_user_id id user_id _id local_id uid uuid sub pk",
  roles: "roles role",
  locale: "locale language",
  created_at:
    "created_at created created_on date_joined inserted_at created_timestamp user_registered user_create_date",
  last_sign_in_at: "last_sign_in_at last_signed_in_at last_login last_login_at",
  metadata:
    "metadata app_metadata raw_app_meta_data public_metadata custom_attributes custom_claims",
  profile: "profile user_metadata raw_user_meta_data unsafe_metadata",
  service: "service",

  password_hash:
    "password_hash encrypted_password password_digest hashed_password password user_pass hash",
  password_salt: "password_salt salt",
  password_hasher: "password_hasher",
  must_reset:
    "must_reset must_reset_password must_change_password force_password_change force_password_reset password_reset_required password_change_required",
  totp_secret: "totp_secret otp_secret mfa_secret two_factor_secret",
  totp_enabled:
    "totp_enabled totp mfa_enabled cognito:mfa_enabled two_factor_enabled two_factor_confirmed_at otp_required_for_login",
  email_verified:
    "email_verified is_email_verified email_verified_at email_confirmed is_email_confirmed email_confirmed_at confirmed_at",
  verified_emails: "verified_email_addresses",

  disabled:
    "disabled is_disabled disabled_at blocked is_blocked blocked_at locked is_locked locked_at is_locked_out suspended is_suspended suspended_at deactivated is_deactivated deactivated_at deleted is_deleted deleted_at",
  enabled: "enabled is_enabled active is_active",
  banned: "banned is_banned banned_at",
  banned_until:
    "banned_until ban_expires ban_expires_at locked_until suspended_until lockout_end lockout_end_date_utc",
  status: "status account_status user_status",

  google_id: "google_id",
  github_id: "github_id",
  provider: "provider oauth_provider",
  provider_id: "provider_id provider_user_id provider_uid oauth_id",
};

export type Field = keyof typeof NAMES;
export const FIELDS = Object.keys(NAMES) as Field[];

export interface Meaning {
  field: Field;
  rank: number;
}

const MEANINGS = new Map<string, Meaning>(
  FIELDS.flatMap((field) =>
    NAMES[field].split(" ").map((name, rank) => [keyOf(name), { field, rank }] as const),
  ),
);

export function meaningOf(key: string): Meaning | undefined {
  return MEANINGS.get(key);
}

/** The words of a `status` column. Any other is for the operator to explain. */
export const STATUS = {
  open: /^(active|enabled|ok|normal|approved|confirmed|verified|unconfirmed|unverified|external.provider)$/i,
  closed:
    /^(banned|blocked|disabled|suspended|locked|locked.?out|inactive|deactivated|deleted|archived|closed|deprovisioned|frozen|revoked|terminated|spam)$/i,
  reset: /^(force.change.password|reset.required|password.expired|compromised)$/i,
};

/** Columns that only another system's export has. Its roles are its own, and make no admin here. */
const FOREIGN = [
  "blocked connection identities tenant app_metadata custom_password_hash", // Auth0
  "aud email_confirmed_at banned_until encrypted_password", // Supabase
  "primary_email_address password_digest", // Clerk
  "is_superuser is_staff", // Django
  "credentials realm_roles", // Keycloak
  "user_login", // WordPress
  "login_methods", // SuperTokens
].flatMap((names) => names.split(" ").map(keyOf));

/** Whether a column has its usual meaning, given its value and the keys of the columns beside it. */
export function isMeant(field: Field, key: string, value: unknown, beside: string[]): boolean {
  switch (field) {
    case "email":
      return key !== "mail" || String(value).includes("@");
    case "roles":
      return !FOREIGN.some((foreign) => beside.includes(foreign));
    case "status":
      return Object.values(STATUS).some((words) => words.test(toWord(value)));
    case "metadata":
    case "profile":
      return isObject(value);
    case "service":
      return typeof value === "boolean" || /^(true|false)$/i.test(String(value));
    case "email_verified":
      // Supabase also sets `confirmed_at` for a telephone number.
      return key !== "confirmedat" || !beside.includes("emailconfirmedat");
    case "provider":
      return beside.some((other) => meaningOf(other)?.field === "provider_id");
    case "provider_id":
      return beside.some((other) => meaningOf(other)?.field === "provider");
    default:
      return true;
  }
}
