import { z } from "zod";
import { FAULTS } from "./faults.ts";
import { accountName, code, grant, linkToken, renewal } from "./sign-in.ts";
import { email, password } from "./users.ts";

export const byEmail = z.object({ email });
export const byLinkToken = z.object({ token: linkToken });

export const passwordReset = z.object({ token: linkToken, password });
export type PasswordReset = z.output<typeof passwordReset>;

export const emailChange = z.object({ email, password });
export type EmailChange = z.output<typeof emailChange>;

export const emailCorrection = z
  .object({ username: accountName, email: accountName, password, code: code.nullish() })
  .extend({ new_email: email })
  .refine((input) => input.username || input.email, {
    path: ["username"],
    error: "Enter your username, or the email address that you registered with.",
  });
export type EmailCorrection = z.output<typeof emailCorrection>;

export const totpSetup = z.object({ secret: z.string(), uri: z.string() });
export type TotpSetup = z.output<typeof totpSetup>;

const requiredCode = code.refine(Boolean, FAULTS.required);
export const totpConfirmation = renewal.extend({ code: requiredCode });
export type TotpConfirmation = z.output<typeof totpConfirmation>;
export const totpRemoval = z.object({ password, code: requiredCode });
/** With `renew`, the fields of a grant stand beside the codes. */
export const recoveryCodes = grant.partial().extend({ recovery_codes: z.array(z.string()) });
