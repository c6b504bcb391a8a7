import { claimedEmail } from "../../../../shared/modules/providers/claims.ts";
import { accountKey } from "../../../index.ts";

/** Some providers send the flag as text. */
export function verifiedEmail(address: unknown, isVerified: unknown): string | undefined {
  return isVerified === true || isVerified === "true" ? claimedEmail.parse(address) : undefined;
}

export function domainOf(address: string | undefined): string | undefined {
  return address && accountKey(address).split("@")[1];
}
