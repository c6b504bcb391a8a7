import { pbkdf2, timingSafeEqual } from "node:crypto";
import { promisify } from "node:util";
import { verify as verifyArgon2 } from "@node-rs/argon2";

/** Marks a hash that another system made, from a password that it did not normalise. */
const MARK = "imported:";

// Each of these takes a second or two of one core. More would let sign-ins stall the server.
const MAX_BCRYPT_COST = 14;
const MAX_PBKDF2_ROUNDS = 6_000_000;
const MAX_ARGON2_KIB = 262_144;
const MAX_ARGON2_KIB_PASSES = 2_097_152;

const BCRYPT = /^\$2[aby]\$(\d\d)\$[./A-Za-z\d]{53}$/;
const ARGON2 =
  /^\$argon2(?:id|i|d)\$(?:v=(?:16|19)\$)?((?:[mtp]=\d{1,10},?){3})\$[A-Za-z\d+/]{11,200}\$[A-Za-z\d+/]{16,200}$/;
const PBKDF2 =
  /^\$pbkdf2-(sha1|sha256|sha512)\$i=([1-9]\d{0,9})\$([A-Za-z\d+/=]{1,400})\$([A-Za-z\d+/=]{22,400})$/;
const DJANGO_PBKDF2 = /^pbkdf2_(sha1|sha256|sha512)\$(\d+)\$([^$]+)\$([^$]+)$/;
const DIGEST_BYTES: Record<string, number> = { sha1: 20, sha256: 32, sha512: 64 };

/** The PHC spelling, with salt and hash in base64. */
export function pbkdf2Hash(
  digest: string,
  iterations: unknown,
  salt: string,
  hash: string,
): string {
  return `$pbkdf2-${digest}$i=${iterations}$${salt}$${hash}`;
}

/** Another system's hash, as it is stored here. An error never quotes it: it may be a plain password. */
export function adoptHash(given: string): string {
  const hash = given
    .replace(/^argon2(?=\$argon2)|^bcrypt\$(?=\$2)/, "")
    .replace(DJANGO_PBKDF2, (_, digest, iterations, salt, value) =>
      pbkdf2Hash(digest, iterations, Buffer.from(salt).toString("base64"), value),
    );
  const isAffordable = costIsAffordable(hash);
  if (isAffordable === undefined)
    throw new Error("the password is not a bcrypt, argon2 or PBKDF2 hash");
  if (!isAffordable)
    throw new Error("the hash's cost is so high that checking it would stall the server");
  return MARK + hash;
}

/** Undefined for what is no known hash. */
function costIsAffordable(hash: string): boolean | undefined {
  const bcryptCost = Number(BCRYPT.exec(hash)?.[1]);
  if (bcryptCost >= 4) return bcryptCost <= MAX_BCRYPT_COST;

  const argon2 = new URLSearchParams(ARGON2.exec(hash)?.[1]?.replaceAll(",", "&"));
  const [memory = 0, passes = 0, lanes = 0] = ["m", "t", "p"].map((name) =>
    Number(argon2.get(name)),
  );
  if (passes >= 1 && lanes >= 1 && memory >= 8 * lanes) {
    return memory <= MAX_ARGON2_KIB && memory * passes <= MAX_ARGON2_KIB_PASSES && lanes <= 16;
  }

  const [, digest = "", iterations, , value = ""] = PBKDF2.exec(hash) ?? [];
  const bytes = Buffer.from(value, "base64").length;
  // A hash of no length would match every password.
  if (bytes < 16) return undefined;
  // Each block of the output repeats all the iterations.
  return Number(iterations) * Math.ceil(bytes / (DIGEST_BYTES[digest] ?? 1)) <= MAX_PBKDF2_ROUNDS;
}

export function isForeign(stored: string): boolean {
  return stored.startsWith(MARK);
}

export async function verifyForeign(stored: string, password: string): Promise<boolean> {
  const hash = stored.slice(MARK.length);
  if (BCRYPT.test(hash)) return (await import("@node-rs/bcrypt")).verify(password, hash);
  const [, digest, iterations, salt = "", value = ""] = PBKDF2.exec(hash) ?? [];
  // One that is well formed and yet cannot be decoded matches nothing.
  if (!digest) return verifyArgon2(hash, password).catch(() => false);
  const expected = Buffer.from(value, "base64");
  const derive = promisify(pbkdf2);
  return timingSafeEqual(
    expected,
    await derive(
      password,
      Buffer.from(salt, "base64"),
      Number(iterations),
      expected.length,
      digest,
    ),
  );
}
