import { FORMATS, type Format } from "./foreign/formats.ts";
import { respell } from "./foreign/spellings.ts";

/** Marks a hash that another system made, from a password that it did not normalise. */
const MARK = "imported:";
const MAX_CHARACTERS = 1000;

/** Its message never quotes the text, which may be a plain password. */
export class UnusableHash extends Error {}

/** Another system's hash, as it is stored here. */
export function adoptHash(given: string): string {
  const hash = given.length <= MAX_CHARACTERS ? respell(withoutMark(given)) : "";
  const [format, parts = []] = formatOf(hash) ?? [];
  const share = format?.cost(parts) ?? Number.NaN;
  if (Number.isNaN(share))
    throw new UnusableHash("it is not a bcrypt, argon2, PBKDF2, scrypt or other known hash");
  if (share > 1)
    throw new UnusableHash("the hash's cost is so high that checking it would stall the server");
  return MARK + hash;
}

/** A hash from Gatehouse's own export, where an argon2 hash with no mark is of a normalised password. */
export function readoptHash(stored: string): string {
  const adopted = adoptHash(stored);
  return stored.startsWith("$argon2") ? stored : adopted;
}

export function isKnownHash(text: string): boolean {
  return text.length <= MAX_CHARACTERS && formatOf(respell(text)) !== undefined;
}

export function isForeign(stored: string): boolean {
  return stored.startsWith(MARK);
}

export async function verifyForeign(stored: string, password: string): Promise<boolean> {
  const [format, parts = []] = formatOf(withoutMark(stored)) ?? [];
  return format?.verify(password, parts) ?? false;
}

function withoutMark(hash: string): string {
  return isForeign(hash) ? hash.slice(MARK.length) : hash;
}

function formatOf(hash: string): [Format, string[]] | undefined {
  for (const format of FORMATS) {
    const match = format.pattern.exec(hash);
    if (match) return [format, match.slice(1)];
  }
  return undefined;
}
