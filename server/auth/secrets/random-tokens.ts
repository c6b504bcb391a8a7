import { createHash, randomBytes } from "node:crypto";

/** 256 random bits, as text that fits in a URL. */
export function randomToken(): string {
  return randomBytes(32).toString("base64url");
}

/** What is stored in place of a random token. */
export function hashToken(token: string): string {
  return createHash("sha256").update(token).digest("base64url");
}
