import { randomBytes } from "node:crypto";
import { type Call, isSameToken, withChecksum } from "../../index.ts";

// A key is `gth_`, 160 random bits, a MAC of 64 bits and a checksum, all in hex. Anyone can compute
// the checksum, as a scanner must. Only this installation can compute the MAC, so a key that it never
// made is refused with no query, and no flood of those can hold up a real one.

export const PREFIX = "gth_";
const RANDOM_BYTES = 20;
const MAC_BYTES = 8;
const SHOWN_DIGITS = 6;

type Secrets = Call["secrets"];

export function makeKey(secrets: Secrets): string {
  return keyOf(secrets, randomBytes(RANDOM_BYTES).toString("hex"));
}

export function wasMadeHere(secrets: Secrets, key: string): boolean {
  const random = key.slice(PREFIX.length, PREFIX.length + RANDOM_BYTES * 2);
  return isSameToken(key, keyOf(secrets, random));
}

export function startOf(key: string): string {
  return key.slice(0, PREFIX.length + SHOWN_DIGITS);
}

function keyOf(secrets: Secrets, random: string): string {
  const mac = Buffer.from(secrets.mac("api key", random), "base64url");
  return withChecksum(PREFIX + random + mac.toString("hex", 0, MAC_BYTES));
}
