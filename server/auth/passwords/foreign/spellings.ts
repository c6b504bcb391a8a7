type Spelling = [pattern: RegExp, rewrite: (...parts: string[]) => string];

/** How other systems write the hashes of `formats.ts`. */
const SPELLINGS: Spelling[] = [
  // Django, Spring Security and LDAP put a label in front.
  [
    /^(?:argon2(?=\$argon2)|bcrypt\$(?=\$2)|\{(?:bcrypt|argon2|crypt)[\w@]*\})(.+)$/i,
    (hash) => hash,
  ],
  // Django.
  [
    /^pbkdf2_(sha\d+)\$(\d+)\$([^$]+)\$([^$]+)$/,
    (digest, rounds, salt, hash) => pbkdf2Hash(digest, rounds, base64(salt), hash),
  ],
  [
    /^scrypt\$(\d+)\$([^$]+)\$(\d+)\$(\d+)\$([^$]+)$/,
    (n, salt, r, p, hash) => scryptHash([n, r, p], base64(salt), hash),
  ],
  // Werkzeug, and so Flask.
  [
    /^pbkdf2:(sha\d+):(\d+)\$([^$]+)\$([\da-f]+)$/,
    (digest, rounds, salt, hash) => pbkdf2Hash(digest, rounds, base64(salt), base64(hash, "hex")),
  ],
  [
    /^\$?scrypt:(\d+):(\d+):(\d+)\$([^$]+)\$([\da-f]+)$/,
    (n, r, p, salt, hash) => scryptHash([n, r, p], base64(salt), base64(hash, "hex")),
  ],
  // Auth0 and Ory add the length, which the hash shows anyway.
  [
    /^\$pbkdf2-(sha\d+)\$i=(\d+),l=\d+\$([^$]+)\$([^$]+)$/,
    (digest, rounds, salt, hash) => pbkdf2Hash(digest, rounds, salt, hash),
  ],
  // passlib, whose base64 has a full stop for the plus.
  [
    /^\$pbkdf2(?:-(sha\d+))?\$(\d+)\$([^$]+\$[^$]+)$/,
    (digest, rounds, rest) =>
      `$pbkdf2-${digest || "sha1"}$i=${rounds}$${rest.replaceAll(".", "+")}`,
  ],
  // ASP.NET Identity: bytes in base64, of which the first is 0 in version 2, and 1 in version 3.
  [/^(A[A-P][A-Za-z\d+/]{64}==)$/, aspNet2],
  [/^(AQAAAA[AEI]A[A-Za-z\d+/]{52,400}={0,2})$/, aspNet3],
  // Clerk's form of Firebase's.
  [
    /^([^$]{40,})\$([^$]+)\$([^$]{40,})\$([^$]*)\$(\d+)\$(\d+)$/,
    (hash, salt, signerKey, separator, rounds, memoryCost) =>
      firebaseHash({ signerKey, separator, rounds, memoryCost }, salt, hash),
  ],
];

/** The spelling that is stored. Text that is in no other spelling comes back as it was. */
export function respell(text: string): string {
  for (const [pattern, rewrite] of SPELLINGS) {
    const match = pattern.exec(text);
    if (match) return rewrite(...match.slice(1));
  }
  return text;
}

/** Here and below, the salt and the hash are in base64. */
export function pbkdf2Hash(digest: string, rounds: unknown, salt: string, hash: string): string {
  return `$pbkdf2-${digest}$i=${rounds}$${salt}$${hash}`;
}

export function scryptHash([n, r, p]: unknown[], salt: string, hash: string): string {
  return `$scrypt$ln=${Math.log2(Number(n))},r=${r},p=${p}$${salt}$${hash}`;
}

/** The password hash parameters that Firebase's console shows. */
export interface FirebaseProject {
  signerKey: string;
  separator: string;
  rounds: string;
  memoryCost: string;
}

export function firebaseHash(project: FirebaseProject, salt: string, hash: string): string {
  const { signerKey, separator, rounds, memoryCost } = project;
  const parameters = `v=1,n=${memoryCost},r=${rounds},p=1,ss=${separator},sk=${signerKey}`;
  // Its Admin SDK gives base64url.
  return `$fbscrypt$${parameters}$${salt}$${hash}`.replaceAll("-", "+").replaceAll("_", "/");
}

function aspNet2(text: string): string {
  return splitPbkdf2("sha1", 1000, Buffer.from(text, "base64").subarray(1), 16);
}

function aspNet3(text: string): string {
  const bytes = Buffer.from(text, "base64");
  const digest = ["sha1", "sha256", "sha512"][bytes.readUInt32BE(1)] ?? "";
  return splitPbkdf2(digest, bytes.readUInt32BE(5), bytes.subarray(13), bytes.readUInt32BE(9));
}

function splitPbkdf2(digest: string, rounds: number, both: Buffer, saltBytes: number): string {
  const [salt, hash] = [both.subarray(0, saltBytes), both.subarray(saltBytes)];
  return pbkdf2Hash(digest, rounds, salt.toString("base64"), hash.toString("base64"));
}

function base64(text: string, encoding: BufferEncoding = "utf8"): string {
  return Buffer.from(text, encoding).toString("base64");
}
