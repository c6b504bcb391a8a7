import { z } from "zod";
import { code, linkToken } from "./sign-in.ts";
import { email, password } from "./users.ts";

export const byEmail = z.object({ email });
export const byLinkToken = z.object({ token: linkToken });

export const passwordReset = z.object({ token: linkToken, password });
export type PasswordReset = z.output<typeof passwordReset>;

export const emailChange = z.object({ email, password });
export type EmailChange = z.output<typeof emailChange>;

export const totpSetup = z.object({ secret: z.string(), uri: z.string() });
export type TotpSetup = z.output<typeof totpSetup>;

const requiredCode = code.refine(Boolean, "This is required.");
export const totpConfirmation = z.object({ code: requiredCode });
export const totpRemoval = z.object({ password, code: requiredCode });
export const recoveryCodes = z.object({ recovery_codes: z.array(z.string()) });
