import { randomBytes } from "node:crypto";

/** For an account that was given none. `isGeneratedUsername` knows it again. */
export function generateUsername(): string {
  return `user-${randomBytes(8).toString("hex")}`;
}
