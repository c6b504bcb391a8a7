import { z } from "zod";
import { confirmation, hasConfirmation } from "./confirmation.ts";
import { FAULTS } from "./faults.ts";
import { expecting, flag, requiredText, text } from "./fields.ts";
import { LIMITS } from "./limits.ts";
import { firstPassword, newAccount, password, user } from "./users.ts";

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

export const signUpRequest = newAccount.safeExtend({ mode, return: returnUrl });
export type SignUpRequest = z.output<typeof signUpRequest>;

export const registration = signUpRequest.safeExtend({ password });
export type Registration = z.output<typeof registration>;

/** The secret part of a one-use link. */
export const linkToken: z.ZodString = requiredText(200);

export const firstAdmin = newAccount.safeExtend({
  password: firstPassword,
  mode,
  token: linkToken,
});
export type FirstAdmin = z.output<typeof firstAdmin>;

export const byMfaToken = z.object({ mfa_token: requiredText(200) });

export const requiredCode = code.refine(Boolean, FAULTS.required);

export const secondStep = byMfaToken.extend({ code: requiredCode, mode });
export type SecondStep = z.output<typeof secondStep>;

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

export const passwordChange = renewal
  .extend({ current_password: password.optional(), confirmation, new_password: password })
  .check(hasConfirmation("current_password"));
export type PasswordChange = z.output<typeof passwordChange>;

export const othersSignOut = renewal
  .extend({ password: password.optional(), confirmation })
  .refine(({ renew, password, confirmation }) => !renew || password || confirmation, {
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
    confirmation: z.string().optional().describe("From a sign-in. Good for five minutes"),
    user,
  })
  .meta({ id: "Grant" });
export type Grant = z.output<typeof grant>;
