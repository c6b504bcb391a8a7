import { ALPHABET } from "./crypt.ts";

// Each gives a hash's cost as a share of its limit, or NaN for parameters that no real hash has.
// A hash at its limit takes a few seconds of one core. More would let sign-ins stall the server.

const MAX_BCRYPT_COST = 14;
const MAX_PBKDF2_ROUNDS = 6_000_000;
const MAX_KIB = 262_144;
const MAX_ARGON2_KIB_PASSES = 2_097_152;
const MAX_ARGON2_LANES = 16;
const MAX_SCRYPT_KIB_PASSES = 524_288;
const MAX_PHPASS_COST = 20;
const MAX_SHA_CRYPT_ROUNDS = 1_000_000;

/** A hash of no length would match every password. */
const MIN_BYTES = 16;

export function bcryptCost(cost: number): number {
  return cost >= 4 ? 2 ** (cost - MAX_BCRYPT_COST) : Number.NaN;
}

export function argon2Cost(parameters: string): number {
  const [memory = 0, passes = 0, lanes = 0] = [/m=(\d+)/, /t=(\d+)/, /p=(\d+)/].map((pattern) =>
    Number(pattern.exec(parameters)?.[1]),
  );
  if (!(passes >= 1 && lanes >= 1 && memory >= 8 * lanes)) return Number.NaN;
  return Math.max(
    memory / MAX_KIB,
    (memory * passes) / MAX_ARGON2_KIB_PASSES,
    lanes / MAX_ARGON2_LANES,
  );
}

export function pbkdf2Cost(digest: string, rounds: number, bytes: number): number {
  const digestBytes = digest === "sha1" ? 20 : Number(digest.slice(3)) / 8;
  // Each block of the output repeats all the rounds.
  const blocks = Math.ceil(bytes / digestBytes);
  return bytes >= MIN_BYTES ? (rounds * blocks) / MAX_PBKDF2_ROUNDS : Number.NaN;
}

export function scryptCost([ln = 0, r = 0, p = 0]: number[], bytes: number): number {
  // RFC 7914 section 2 bounds N by r.
  if (ln < 1 || ln >= 16 * r || p < 1 || bytes < MIN_BYTES) return Number.NaN;
  const kib = (Math.max(2 ** ln, 8 * p) * r) / 8;
  return Math.max(kib / MAX_KIB, (kib * p) / MAX_SCRYPT_KIB_PASSES);
}

export function phpassCost(letter = ""): number {
  const cost = ALPHABET.indexOf(letter);
  return cost >= 7 ? 2 ** (cost - MAX_PHPASS_COST) : Number.NaN;
}

export function shaCryptCost(rounds = "5000"): number {
  return Number(rounds) / MAX_SHA_CRYPT_ROUNDS;
}
