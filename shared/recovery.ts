import { z } from "zod";
import { confirmed } from "./confirmation.ts";
import { FAULTS } from "./faults.ts";
import {
  accountName,
  code,
  grant,
  linkToken,
  renewal,
  requiredCode,
  returnUrl,
} from "./sign-in.ts";
import { email, password } from "./users.ts";

export const linkRequest = z.object({ email, return: returnUrl });
export type LinkRequest = z.output<typeof linkRequest>;

export const byLinkToken = z.object({ token: linkToken });

export const linkFacts = z.object({
  purpose: z.enum(["reset", "verify", "change", "invitation", "setup"]),
  /** Where the link was sent. */
  email: z.string().nullable(),
  /** Whether `release-email` would take it. */
  can_release: z.boolean(),
});
export type LinkFacts = z.output<typeof linkFacts>;

export const passwordReset = z.object({ token: linkToken, password });
export type PasswordReset = z.output<typeof passwordReset>;

export const emailChange = confirmed.safeExtend({ email });
export type EmailChange = z.output<typeof emailChange>;

export const emailCorrection = z
  .object({ username: accountName, email: accountName, password, code: code.nullish() })
  .extend({ new_email: email, return: returnUrl })
  .refine((input) => input.username || input.email, {
    path: ["username"],
    error: FAULTS.name_to_correct,
  });
export type EmailCorrection = z.output<typeof emailCorrection>;

export const totpSetup = z.object({ secret: z.string(), uri: z.string() });
export type TotpSetup = z.output<typeof totpSetup>;

export const totpConfirmation = renewal.extend({ code: requiredCode });
export type TotpConfirmation = z.output<typeof totpConfirmation>;
export const totpRemoval = confirmed.safeExtend({ code: requiredCode });
export type TotpRemoval = z.output<typeof totpRemoval>;
/** With `renew`, the fields of a grant stand beside the codes. */
export const recoveryCodes = grant.partial().extend({ recovery_codes: z.array(z.string()) });
export const renewedCodes = recoveryCodes.pick({ recovery_codes: true });
export const grantWithCodes = grant.extend(renewedCodes.shape);
