import { z } from "zod";
import { FAULTS } from "./faults.ts";
import { expecting, flag, requiredText, text } from "./fields.ts";
import { LIMITS } from "./limits.ts";
import { newAccount, password, user } from "./users.ts";

export const mode = z.enum(["token", "cookie"], 'Must be "token" or "cookie".').nullish();
export type Mode = z.output<typeof mode>;

export const accountName = text(LIMITS.email).trim().nullish();

/** From an authenticator app, or a recovery code. As a JSON number it has lost its leading zeros. */
export const code: z.ZodType<string, string | number> = z
  .union([text(100).trim(), z.int()], expecting("text"))
  .transform((given) => (typeof given === "number" ? String(given).padStart(6, "0") : given));

export const credentials = z
  .object({ username: accountName, email: accountName, password, code: code.nullish(), mode })
  .refine((input) => input.username || input.email, {
    path: ["username"],
    error: FAULTS.name_to_sign_in,
    // Also when the password is missing, so that one reply names both fields.
    when: ({ value }) => typeof value === "object" && value !== null,
  });
export type Credentials = z.output<typeof credentials>;

/** Where a mailed link leads on to. */
export const returnUrl = text(LIMITS.returnUrl).trim().nullish();

export const registration = newAccount.safeExtend({ mode, return: returnUrl });
export type Registration = z.output<typeof registration>;

/** The secret part of a one-use link. */
export const linkToken: z.ZodString = requiredText(200);

export const firstAdmin = newAccount.safeExtend({ mode, token: linkToken });

const refreshToken = text(200).trim().nullish();

export const refreshRequest = z.object({ refresh_token: refreshToken, mode }).prefault({});

export type RefreshRequest = z.output<typeof refreshRequest>;

export const logoutRequest = z
  .object({ refresh_token: refreshToken, everywhere: flag.nullish() })
  .prefault({});

export type LogoutRequest = z.output<typeof logoutRequest>;

/** With `renew`, the caller's session is replaced too, and the reply is the new one's grant. */
export const renewal = z.object({ renew: flag.nullish(), mode });
export type Renewal = z.output<typeof renewal>;

export const passwordChange = renewal.extend({
  current_password: password,
  new_password: password,
});
export type PasswordChange = z.output<typeof passwordChange>;

export const othersSignOut = renewal
  .extend({ password: password.optional() })
  .refine(({ renew, password }) => !renew || password, {
    path: ["password"],
    error: FAULTS.required,
  })
  .prefault({});

export const grant = z
  .object({
    token: z.string(),
    token_type: z.literal("Bearer"),
    expires_in: z.int(),
    refresh_token: z.string().optional(),
    user,
  })
  .meta({ id: "Grant" });
export type Grant = z.output<typeof grant>;
