import { randomBytes } from "node:crypto";

/** For an account that was given none. */
export function generateUsername(): string {
  return `user-${randomBytes(8).toString("hex")}`;
}

export function isGeneratedUsername(username: string): boolean {
  return /^user-[\da-f]{16}$/.test(username);
}
