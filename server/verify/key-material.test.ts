import { createHash, generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeProtectedHeader } from "jose";
import { expect, test } from "vitest";
import { loadConfig } from "../config.ts";
import { startApp } from "../testing/app.ts";
import { keyPair } from "../testing/key-pair.ts";
import { scratchFolder } from "../testing/storage.ts";

const read = (JWT_PRIVATE_KEY) => loadConfig({ JWT_PRIVATE_KEY }).jwtPrivateKey;
const pkcs8 = (key, more = {}) => key.export({ type: "pkcs8", format: "pem", ...more });

function inFile(content) {
  const path = join(scratchFolder(), "key.pem");
  writeFileSync(path, content);
  return path;
}

// The members that RFC 7638 section 3.2 hashes, in its order.
const REQUIRED = {
  RS256: ["e", "kty", "n"],
  ES256: ["crv", "kty", "x", "y"],
  EdDSA: ["crv", "kty", "x"],
};

test.each(Object.keys(REQUIRED))(
  "an %s key signs, and is published under its thumbprint",
  async (alg) => {
    const { privatePem, publicKey } = keyPair(alg);
    const app = await startApp({ JWT_PRIVATE_KEY: privatePem });
    const ann = await app.signUp("ann");
    const jwk = publicKey.export({ format: "jwk" });
    const kid = createHash("sha256").update(JSON.stringify(jwk, REQUIRED[alg])).digest("base64url");

    expect([decodeProtectedHeader(ann.token), await ann.access()]).toEqual([
      { alg, kid, typ: "JWT" },
      "ok",
    ]);
    expect((await app.get("/.well-known/jwks.json")).body).toEqual({
      keys: [{ ...jwk, kid, alg, use: "sig" }],
    });
  },
);

test.each([
  ["RS256", "pkcs1"],
  ["ES256", "sec1"],
  ["EdDSA", "pkcs8"],
])("every form of an %s PEM is the same key", (alg, olderType) => {
  const { privateKey, privatePem: pem } = keyPair(alg);
  const forms = [
    pem.replaceAll("\n", "\\n"),
    `"${pem.replaceAll("\n", "\\r\\n")}"`,
    pem.replaceAll("\n", "\r\n"),
    pem.replaceAll("\n", " "),
    Buffer.from(pem).toString("base64"),
    privateKey.export({ type: olderType, format: "pem" }),
    inFile(pem),
    inFile(Buffer.from(`\ufeff${pem}`, "utf16le")),
    inFile(Buffer.from(pem).toString("base64")),
  ];
  for (const form of forms) expect(pkcs8(read(form).key)).toBe(pem);
});

test("a key that cannot sign is refused with the reason", () => {
  const [one, other] = [keyPair("ES256"), keyPair("ES256")];
  // A P-256 key ends in its public point, which is 65 bytes.
  const [own, others] = [one, other].map(({ privateKey }) =>
    privateKey.export({ type: "pkcs8", format: "der" }),
  );
  const mismatched = Buffer.concat([own.subarray(0, -65), others.subarray(-65)]).toString("base64");
  const pem = (label, body) => `-----BEGIN ${label}-----\n${body}\n-----END ${label}-----`;
  const faults = [
    [one.publicPem, /is a public key/],
    [pkcs8(generateKeyPairSync("rsa", { modulusLength: 1024 }).privateKey), /2048 bits/],
    [pkcs8(generateKeyPairSync("ec", { namedCurve: "P-384" }).privateKey), /P-256/],
    [pkcs8(one.privateKey, { cipher: "aes-256-cbc", passphrase: "x" }), /is encrypted/],
    [
      one.privateKey.export({
        type: "sec1",
        format: "pem",
        cipher: "aes-256-cbc",
        passphrase: "x",
      }),
      /is encrypted/,
    ],
    [one.privatePem.replace(/\n.{20}/, "\n"), /cannot be read/],
    [one.privatePem.slice(0, 100), /neither a whole PEM key nor/],
    [inFile("hello"), /holds no PEM/],
    [pem("PRIVATE KEY", mismatched), /is damaged/],
    [pem("OPENSSH PRIVATE KEY", "AAAA"), /OpenSSH's format/],
  ];
  for (const [text, reason] of faults) expect(() => read(text)).toThrow(reason);
});
