import { Secret, TOTP } from "otpauth";

const STEP_MS = 30_000;
const RECOVERY_CODES = 10;

/** Undoes the spaces, hyphens and case with which apps show a code and people type one. */
export function tidyCode(code: string): string {
  return code.normalize("NFKC").replace(/[\s-]/g, "").toLowerCase();
}

/** 160 bits, as RFC 4226 section 4 recommends. */
export function newSecret(): string {
  return new Secret({ size: 20 }).base32;
}

/** SHA-1, six digits and 30 seconds: the only settings that every authenticator app follows. */
export function provisioningUri(secret: string, issuer: string, label: string): string {
  // A colon separates the two in the URI, however it is escaped.
  const plain = (text: string): string => text.replace(/[:\p{Cc}\s]+/gu, " ").trim();
  return new TOTP({ secret, issuer: plain(issuer), label: plain(label) }).toString();
}

/** The time step that the code is for, if that is the present one or a neighbour. */
export function matchingStep(secret: string, code: string, timestamp: number): number | undefined {
  if (!/^\d{6}$/.test(code)) return undefined;
  const delta = new TOTP({ secret }).validate({ token: code, timestamp, window: 1 });
  return delta === null ? undefined : Math.floor(timestamp / STEP_MS) + delta;
}

/** 120 bits each, which is enough to be stored under a fast hash. */
export function newRecoveryCodes(): string[] {
  return Array.from({ length: RECOVERY_CODES }, () =>
    new Secret({ size: 15 }).base32.toLowerCase().replace(/.{4}(?!$)/g, "$&-"),
  );
}

export function isRecoveryCode(code: string): boolean {
  return /^[a-z2-7]{24}$/.test(tidyCode(code));
}
