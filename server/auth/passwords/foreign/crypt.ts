import { hash as digestOf } from "node:crypto";

// The crypt(3) family: loops over Node's own digests. They are written out here because the packages
// for them get some passwords wrong: those of 64 bytes in SHA-crypt, and non-ASCII ones in MD5-crypt.

export const ALPHABET = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/** The order in which each writes its digest's bytes. */
const BYTE_ORDER: Record<string, number[]> = {
  md5: [12, 6, 0, 13, 7, 1, 14, 8, 2, 15, 9, 3, 5, 10, 4, 11],
  sha256: [...triples(10, (n) => (3 - (n % 3)) % 3), 30, 31],
  sha512: [...triples(21, (n) => n % 3), 63],
};

/** Hashes a password with the salt and the cost of `stored`. It blocks, so it is for a worker thread. */
export function crypt(text: string, stored: string): string {
  const password = Buffer.from(text);
  const [, id = "", ...fields] = stored.split("$");
  if (/^[PHS]$/.test(id)) return phpass(id === "S" ? "sha512" : "md5", password, stored);

  const salt = Buffer.from(fields.at(-2) ?? "");
  const algorithm = { 5: "sha256", 6: "sha512" }[id] ?? "md5";
  const rounds = fields.length === 3 ? Number(fields[0]?.replace("rounds=", "")) : 5000;
  const digest =
    algorithm === "md5"
      ? md5Crypt(password, salt, id)
      : shaCrypt(algorithm, password, salt, rounds);
  const ordered = BYTE_ORDER[algorithm]?.map((index) => digest.readUInt8(index)) ?? [];
  return stored.slice(0, stored.lastIndexOf("$") + 1) + encode(Buffer.from(ordered));
}

function phpass(algorithm: string, password: Buffer, stored: string): string {
  let digest = sum(algorithm, Buffer.from(stored.slice(4, 12)), password);
  for (let left = 2 ** ALPHABET.indexOf(stored.charAt(3)); left > 0; left--)
    digest = sum(algorithm, digest, password);
  // Drupal cuts it to fit a column.
  return (stored.slice(0, 12) + encode(digest)).slice(0, 55);
}

function md5Crypt(password: Buffer, salt: Buffer, id: string): Buffer {
  const filler = Buffer.alloc(password.length, sum("md5", password, salt, password));
  const marks = bitsOf(password.length).map((bit) =>
    bit ? Buffer.of(0) : password.subarray(0, 1),
  );
  const start = sum("md5", password, Buffer.from(`$${id}$`), salt, filler, ...marks);
  return stretch("md5", start, password, salt, 1000);
}

/** As Ulrich Drepper's "Unix crypt using SHA-256 and SHA-512" specifies it. */
function shaCrypt(algorithm: string, password: Buffer, salt: Buffer, rounds: number): Buffer {
  const alternate = sum(algorithm, password, salt, password);
  const marks = bitsOf(password.length).map((bit) => (bit ? alternate : password));
  const start = sum(algorithm, password, salt, Buffer.alloc(password.length, alternate), ...marks);
  const mask = (part: Buffer, times: number): Buffer =>
    Buffer.alloc(part.length, sum(algorithm, ...Array<Buffer>(times).fill(part)));
  const masked = [mask(password, password.length), mask(salt, 16 + start.readUInt8(0))] as const;
  return stretch(algorithm, start, ...masked, rounds);
}

function stretch(
  algorithm: string,
  start: Buffer,
  password: Buffer,
  salt: Buffer,
  rounds: number,
): Buffer {
  let digest = start;
  for (let round = 0; round < rounds; round++) {
    const middle = [...(round % 3 ? [salt] : []), ...(round % 7 ? [password] : [])];
    const [first, last] = round % 2 ? [password, digest] : [digest, password];
    digest = sum(algorithm, first, ...middle, last);
  }
  return digest;
}

function sum(algorithm: string, ...parts: Buffer[]): Buffer {
  return digestOf(algorithm, Buffer.concat(parts), "buffer");
}

/** Lowest first. */
function bitsOf(number: number): number[] {
  return number === 0 ? [] : [number & 1, ...bitsOf(number >> 1)];
}

/** Group `n` takes one byte from each third of the digest, in an order that turns with `n`. */
function triples(groups: number, turn: (n: number) => number): number[] {
  return Array.from({ length: groups }, (_, n) =>
    [2, 1, 0].map((place) => n + groups * ((place + turn(n)) % 3)),
  ).flat();
}

/** Six bits at a time, lowest first. */
function encode(bytes: Buffer): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += 3) {
    const count = Math.min(3, bytes.length - start);
    const group = bytes.readUIntLE(start, count);
    for (let digit = 0; digit <= count; digit++) text += ALPHABET[(group >> (6 * digit)) & 63];
  }
  return text;
}
