import {
  createCipheriv,
  createHash,
  createHmac,
  pbkdf2,
  scrypt,
  timingSafeEqual,
} from "node:crypto";
import { promisify } from "node:util";
import { verify as verifyArgon2 } from "@node-rs/argon2";
import {
  argon2Cost,
  bcryptCost,
  pbkdf2Cost,
  phpassCost,
  scryptCost,
  shaCryptCost,
} from "./costs.ts";
import { cryptInThread } from "./crypt-threads.ts";

/** One kind of hash, as it is stored. `parts` are the groups of its pattern. */
export interface Format {
  pattern: RegExp;
  /** As a share of the most that is accepted. NaN if its parameters are impossible. */
  cost(parts: string[]): number;
  /** None of them hashes on the event loop. */
  verify(password: string, parts: string[]): Promise<boolean>;
}

const BCRYPT = String.raw`(\$2[aby]\$(\d\d)\$[./A-Za-z\d]{53})`;
const BASE64 = String.raw`([A-Za-z\d+/=]{0,400})`;
const CRYPT64 = String.raw`[./A-Za-z\d]`;
/** Any printable ASCII but `$`. */
const SALT = "[ -#%-~]";

export const FORMATS: Format[] = [
  bcryptOf("", (password) => password),
  // WordPress 6.8.
  bcryptOf(String.raw`\$wp`, (password) =>
    createHmac("sha384", "wp-sha384").update(password).digest("base64"),
  ),
  // Django.
  bcryptOf(String.raw`bcrypt_sha256\$`, (password) =>
    createHash("sha256").update(password).digest("hex"),
  ),
  {
    pattern: whole`(\$argon2(?:id|i|d)\$(?:v=(?:16|19)\$)?((?:[mtp]=\d{1,10},?){3})\$[A-Za-z\d+/]{11,200}\$[A-Za-z\d+/]{16,200})`,
    cost: ([, parameters = ""]) => argon2Cost(parameters),
    // One that is well formed and yet cannot be decoded matches nothing.
    verify: (password, [hash = ""]) => verifyArgon2(hash, password).catch(() => false),
  },
  {
    pattern: whole`\$pbkdf2-(sha(?:1|224|256|384|512))\$i=([1-9]\d{0,9})\$${BASE64}\$${BASE64}`,
    cost: ([digest = "", rounds, , hash]) => pbkdf2Cost(digest, Number(rounds), bytes(hash).length),
    verify: (password, [digest = "", rounds, salt, hash]) =>
      gives(bytes(hash), (length) =>
        promisify(pbkdf2)(password, bytes(salt), Number(rounds), length, digest),
      ),
  },
  {
    pattern: whole`\$scrypt\$ln=(\d\d?),r=(\d{1,4}),p=(\d{1,4})\$${BASE64}\$${BASE64}`,
    cost: ([ln, r, p, , hash]) => scryptCost([ln, r, p].map(Number), bytes(hash).length),
    verify: (password, [ln, r, p, salt, hash]) =>
      gives(bytes(hash), (length) => derive(password, bytes(salt), length, [ln, r, p])),
  },
  {
    // Better Auth, whose salt is the hexadecimal text itself.
    pattern: whole`([\da-f]{32}):([\da-f]{128})`,
    cost: () => scryptCost([14, 16, 1], 64),
    verify: (password, [salt = "", hash = ""]) =>
      gives(Buffer.from(hash, "hex"), (length) =>
        derive(password.normalize("NFKC"), Buffer.from(salt), length, [14, 16, 1]),
      ),
  },
  {
    // Firebase encrypts its project's signer key under a key from scrypt. Supabase spells it so.
    pattern: whole`\$fbscrypt\$v=1,n=(\d\d?),r=(\d{1,4}),p=(\d{1,4}),ss=${BASE64},sk=${BASE64}\$${BASE64}\$${BASE64}`,
    cost: ([ln, r, p, , signerKey, , hash]) =>
      bytes(signerKey).length === bytes(hash).length
        ? scryptCost([ln, r, p].map(Number), bytes(hash).length)
        : Number.NaN,
    verify: (password, [ln, r, p, separator, signerKey, salt, hash]) =>
      gives(bytes(hash), async () => {
        const wholeSalt = Buffer.concat([bytes(salt), bytes(separator)]);
        const key = await derive(password, wholeSalt, 32, [ln, r, p]);
        return createCipheriv("aes-256-ctr", key, Buffer.alloc(16)).update(bytes(signerKey));
      }),
  },
  // phpass, as in WordPress and phpBB, and Drupal's form of it.
  cryptOf(whole`(\$[PH]\$(${CRYPT64})${CRYPT64}{30})`, phpassCost),
  cryptOf(whole`(\$S\$(${CRYPT64})${CRYPT64}{51})`, phpassCost),
  cryptOf(whole`(\$(?:apr1|1)\$${SALT}{0,8}\$${CRYPT64}{22})`, () => 0),
  cryptOf(whole`(\$5\$(?:rounds=([1-9]\d{3,8})\$)?${SALT}{0,16}\$${CRYPT64}{43})`, shaCryptCost),
  cryptOf(whole`(\$6\$(?:rounds=([1-9]\d{3,8})\$)?${SALT}{0,16}\$${CRYPT64}{86})`, shaCryptCost),
];

function whole(source: TemplateStringsArray, ...pieces: string[]): RegExp {
  return new RegExp(`^${String.raw(source, ...pieces)}$`);
}

function bcryptOf(prefix: string, prepare: (password: string) => string): Format {
  return {
    pattern: whole`${prefix}${BCRYPT}`,
    cost: ([, cost]) => bcryptCost(Number(cost)),
    verify: async (password, [hash = ""]) =>
      (await import("@node-rs/bcrypt")).verify(prepare(password), hash),
  };
}

function cryptOf(pattern: RegExp, cost: (rounds: string | undefined) => number): Format {
  return {
    pattern,
    cost: ([, rounds]) => cost(rounds),
    verify: (password, [hash = ""]) =>
      gives(Buffer.from(hash), async () => Buffer.from(await cryptInThread(password, hash))),
  };
}

function bytes(base64 = ""): Buffer {
  return Buffer.from(base64, "base64");
}

async function gives(
  expected: Buffer,
  make: (length: number) => Promise<Buffer>,
): Promise<boolean> {
  const made = await make(expected.length);
  return made.length === expected.length && timingSafeEqual(made, expected);
}

function derive(password: string, salt: Buffer, length: number, cost: unknown[]): Promise<Buffer> {
  const [ln = 0, r, p] = cost.map(Number);
  // `scryptCost` is what limits the memory.
  const options = { N: 2 ** ln, r, p, maxmem: 2 ** 30 };
  return new Promise((resolve, reject) =>
    scrypt(password, salt, length, options, (error, key) => (error ? reject(error) : resolve(key))),
  );
}
