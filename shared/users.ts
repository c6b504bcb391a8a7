import { z } from "zod";
import { FAULTS, withLimit } from "./faults.ts";
import { anyText, expecting, flag, id, requiredText, text, textOrNull, time } from "./fields.ts";
import { LIMITS } from "./limits.ts";
import { emailKey, normalizeEmail } from "./names.ts";
import { listParameters } from "./paging.ts";

export const username: z.ZodString = anyText
  .trim()
  .normalize("NFKC")
  .min(1, FAULTS.required)
  .max(LIMITS.username, withLimit(FAULTS.too_long, LIMITS.username))
  .refine(
    // Some letters and marks are invisible, and would let one name pass for another.
    (name) => /^[\p{L}\p{M}\p{N}._-]*$/u.test(name) && !/\p{DI}/u.test(name),
    FAULTS.username_characters,
  );

export const email: z.ZodString = requiredText(LIMITS.email)
  .overwrite(normalizeEmail)
  .refine((address) => {
    const key = emailKey(address);
    return key !== undefined && Math.max(key.length, address.length) <= LIMITS.email;
  }, FAULTS.not_an_email);

/** A password as typed. The rules for a new one depend on settings, so the server applies them. */
export const password: z.ZodString = anyText
  .min(1, FAULTS.required)
  .max(LIMITS.signInBodyBytes, FAULTS.far_too_long);

export const displayName: z.ZodString = text(LIMITS.name).trim();

export const role: z.ZodString = requiredText(LIMITS.role)
  .toLowerCase()
  .refine(
    (name) => /^[a-z0-9][a-z0-9_:.-]*$/.test(name),
    "A role is letters a to z, digits, and any of _ : . -",
  );

export const roles: z.ZodArray<z.ZodString> = z
  .array(role, expecting("a list of roles"))
  .max(LIMITS.rolesPerUser, `At most ${LIMITS.rolesPerUser} roles.`);

export type JsonObject = Record<string, unknown>;

const anyObject: z.ZodType<JsonObject, JsonObject> = z.record(
  z.string(),
  z.unknown(),
  expecting("a JSON object"),
);

/** As it will be stored: server code may pass a date, or a key whose value is undefined. */
export const jsonObject: z.ZodType<JsonObject, JsonObject> = anyObject.transform(
  (object, context) => {
    let json = "";
    try {
      json = JSON.stringify(object);
    } catch {}
    if (json && new TextEncoder().encode(json).length <= LIMITS.jsonObjectBytes)
      return JSON.parse(json);
    context.addIssue(`Must be JSON of at most ${LIMITS.jsonObjectBytes / 1024} KiB.`);
    return z.NEVER;
  },
);

const locale = textOrNull(35);
const externalId = textOrNull(LIMITS.name);

export const user = z
  .object({
    id,
    username: z.string(),
    email: z.string().nullable(),
    email_verified: z.boolean(),
    name: z.string().nullable(),
    roles: z.array(z.string()),
    disabled: z.boolean(),
    totp_enabled: z.boolean(),
    service: z.boolean().describe("An account for a program, which cannot sign in"),
    metadata: anyObject.describe("Written by admins and server code"),
    profile: anyObject.describe("Written by the user"),
    external_id: z.string().nullable(),
    locale: z.string().nullable(),
    last_sign_in_at: time.nullable(),
    created_at: time,
  })
  .meta({ id: "User" });
export type User = z.output<typeof user>;

/** Forms send a field that was left empty as "", which here means that it was not given. */
export function orBlank(
  schema: z.ZodString,
): z.ZodType<string | undefined, string | null | undefined> {
  return anyText
    .nullish()
    .transform((value) => (value?.trim() ? value : undefined))
    .pipe(schema.optional());
}

const accountFields = z
  .object({
    username: orBlank(username).optional(),
    email: orBlank(email).optional(),
    name: orBlank(displayName).optional(),
    profile: jsonObject
      .nullish()
      .transform((given) => given ?? undefined)
      .optional(),
    locale: locale.optional(),
  })
  .refine((account) => account.username || account.email, {
    path: ["username"],
    error: FAULTS.name_to_sign_up,
  });

/** What people say of themselves as they sign up, by whichever method. */
export const newAccount = accountFields.safeExtend({
  metadata: z.null("Only an admin can set this. Use profile.").optional(),
});
export type NewAccount = z.output<typeof newAccount>;

/** Whether it is needed depends on SIGN_IN_METHODS, so the server asks for it. */
export const firstPassword: z.ZodOptional<z.ZodString> = password.optional();

export const newUser = accountFields.safeExtend({
  password: firstPassword,
  service: flag.optional(),
  metadata: jsonObject.optional(),
  external_id: externalId.optional(),
  roles: roles.optional(),
  disabled: flag.optional(),
  email_verified: flag.optional(),
});
export type NewUser = z.output<typeof newUser>;

/** Whoever sends a password believes that it has been changed, so it is refused and not ignored. */
function noPassword(
  remedy: string,
): Record<"password" | "new_password", z.ZodOptional<z.ZodType<"" | null, "" | null>>> {
  const refused = z.literal(["", null], `A password cannot be changed here. ${remedy}`).optional();
  return { password: refused, new_password: refused };
}

export const profileChanges = z.object({
  name: displayName.nullish(),
  locale: locale.optional(),
  profile: jsonObject.optional(),
  metadata: jsonObject.optional(),
  ...noPassword("Use POST /auth/password."),
});
export type OwnChanges = z.output<typeof profileChanges>;

export const userChanges = profileChanges.extend({
  id,
  email: email.nullish(),
  external_id: externalId.optional(),
  roles: roles.optional(),
  disabled: flag.optional(),
  email_verified: flag.optional(),
  /** These two are refused unless they are as they were. */
  totp_enabled: flag.optional(),
  service: flag.optional(),
  ...noPassword(
    "Mail the user a link with POST /users/:id/send-reset, or run `gatehouse users set-password`.",
  ),
});
export type UserChanges = z.output<typeof userChanges>;

export const userQuery = z
  .object({
    ...listParameters("username", "email", "name", "last_sign_in_at"),
    role: role.optional(),
    external_id: text(LIMITS.name).optional(),
    disabled: flag.optional(),
  })
  .prefault({});
export type UserQuery = z.output<typeof userQuery>;
