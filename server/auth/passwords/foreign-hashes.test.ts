import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { crypt } from "./foreign/crypt.ts";
import { adoptHash } from "./foreign-hashes.ts";
import { Hasher } from "./hasher.ts";

const MADE = JSON.parse(
  readFileSync(`${import.meta.dirname}/foreign/fixtures/hashes.json`, "utf8"),
);
const FIREBASE = {
  hash: "lSrfV15cpx95/sZS2W9c9Kp6i/LVgQNDNC/qzrCnh1SAyZvqmZqAjTdn3aoItz+VHjoZilo78198JAdRuid5lQ==",
  key: "jxspr8Ki0RYycVU8zykbdLGjFQ3McFUH0uiiTvC8pVMXAn210wjLNmdZJzxUECKbm0QsEmYUSDzZvpjeJ9WmXA==",
};
const OTHERS = [
  // From the tests of ASP.NET Core's PasswordHasher.
  [
    "ASP.NET Identity 2",
    "my password",
    "ANXrDknc7fGPpigibZXXZFMX4aoqz44JveK6jQuwY3eH/UyPhvr5xTPeGYEckLxz9A==",
  ],
  [
    "ASP.NET Identity 3 with SHA-1",
    "my password",
    "AQAAAAAAAAD6AAAAEAhftMyfTJylOlZT+eEotFXd1elee8ih5WsjXaR3PA9M",
  ],
  [
    "ASP.NET Identity 3 with SHA-256",
    "my password",
    "AQAAAAEAACcQAAAAEAABAgMEBQYHCAkKCwwNDg+yWU7rLgUwPZb1Itsmra7cbxw2EFpwpVFIEtP+JIuUEw==",
  ],
  [
    "ASP.NET Identity 3 with SHA-512",
    "my password",
    "AQAAAAIAAAAyAAAAEOMwvh3+FZxqkdMBz2ekgGhwQ4B6pZWND6zgESBuWiHw",
  ],
  // The sample in the README of firebase/scrypt, as Clerk spells it.
  [
    "Firebase's scrypt",
    "user1password",
    `${FIREBASE.hash}$42xEC+ixf3L2lw==$${FIREBASE.key}$Bw==$8$14`,
  ],
  // RFC 6070's third vector, as Auth0 spells it.
  ["Auth0's PBKDF2", "password", "$pbkdf2-sha1$i=4096,l=20$c2FsdA$SwB5AbdlSJq+rUnZJvch0GWkKcE"],
  // hashcat's example.
  ["Drupal 7", "hashcat", "$S$C33783772bRXEx1aCsvY.dqgaaSu76XmVlKrW9Qu8IQlvxHlmzLf"],
  // From Better Auth 1.7's hashPassword, which normalises the ligature away.
  [
    "Better Auth's scrypt",
    "pa\u0308ss \ufb01ve",
    "589707583fdc3702a70dc19f89b3c581:7647fa7316e9af210d806bb6e9aaa8d3c2ec770721fe8e4a5ad0f58835be9229ada34dc51f3b21615cc8d1aa4a1beb3727c224b26e7df2d3120edba64b09b9b5",
  ],
];
const hasher = new Hasher(60_000);

test.each([...MADE, ...OTHERS])(
  "%s takes its password and no other",
  async (_name, password, hash) => {
    const stored = adoptHash(hash);
    expect(await hasher.verify(stored, password)).toBe("right_but_outdated");
    expect(await hasher.verify(stored, `${password.slice(0, -1)}!`)).toBe("wrong");
    // An export holds the stored spelling.
    expect(adoptHash(stored)).toBe(stored);
  },
);

test("the event loop turns while a crypt hash is checked", async () => {
  const [, password, hash] = MADE.find(([name]) => name.startsWith("OpenSSL's $6$"));
  const checked = hasher.verify(adoptHash(hash), password);
  const turned = new Promise((resolve) => setImmediate(resolve, "turned"));
  expect(await Promise.race([checked, turned])).toBe("turned");
  await checked;
});

test("a password too long to be worth a crypt hash's rounds is wrong unseen", async () => {
  const verdict = (password) =>
    hasher.verify(adoptHash(crypt(password, `$1$salt$${"a".repeat(22)}`)), password);
  expect(await verdict("a".repeat(256))).toBe("right_but_outdated");
  expect(await verdict("a".repeat(257))).toBe("wrong");
});

const base64 = (bytes) => Buffer.alloc(bytes).toString("base64");
const argon2 = (cost) => `$argon2id$v=19$${cost}$c2FsdHNhbHQ$${"A".repeat(43)}`;
const pbkdf2 = (rounds, bytes) => `$pbkdf2-sha256$i=${rounds}$c2FsdA$${base64(bytes)}`;
const bcrypt = (cost) => `$2b$${cost}$${"a".repeat(53)}`;
const scrypt = (cost, bytes = 32) => `$scrypt$${cost}$c2FsdA$${base64(bytes)}`;
const firebase = (n, keyBytes = 64) =>
  `$fbscrypt$v=1,n=${n},r=8,p=1,ss=Bw==,sk=${base64(keyBytes)}$c2FsdA$${base64(64)}`;
const phpass = (letter) => `$P$${letter}${"a".repeat(30)}`;
const shaCrypt = (rounds) => `$6$rounds=${rounds}$salt$${"a".repeat(86)}`;

test.each([
  ["bcrypt's cost", bcrypt(14), bcrypt(15)],
  ["WordPress's cost", `$wp${bcrypt(14)}`, `$wp${bcrypt(15)}`],
  ["argon2's memory", argon2("m=262144,t=1,p=1"), argon2("m=262145,t=1,p=1")],
  ["argon2's passes", argon2("m=262144,t=8,p=1"), argon2("m=262144,t=9,p=1")],
  ["argon2's lanes", argon2("m=4096,t=1,p=16"), argon2("m=4096,t=1,p=17")],
  ["PBKDF2's rounds", pbkdf2(6_000_000, 32), pbkdf2(6_000_001, 32)],
  ["PBKDF2's blocks", pbkdf2(3_000_000, 64), pbkdf2(3_000_000, 65)],
  ["scrypt's memory", scrypt("ln=18,r=8,p=1"), scrypt("ln=18,r=9,p=1")],
  ["scrypt's passes", scrypt("ln=14,r=8,p=32"), scrypt("ln=14,r=8,p=33")],
  ["scrypt's blocks", scrypt("ln=1,r=8,p=8"), scrypt("ln=1,r=9999,p=9999")],
  ["Firebase's memory", firebase(18), firebase(19)],
  ["phpass's rounds", phpass("I"), phpass("J")],
  ["SHA-crypt's rounds", shaCrypt(1_000_000), shaCrypt(1_000_001)],
])("there is a limit on %s", (_name, within, beyond) => {
  expect(adoptHash(within)).toContain(within);
  expect(() => adoptHash(beyond)).toThrow(/stall/);
});

test.each([
  argon2("m=64,t=0,p=1"),
  argon2("m=64,t=1,p=0"),
  argon2("m=15,t=1,p=2"),
  bcrypt("03"),
  `$pbkdf2-sha256$i=1$c2FsdA$${"=".repeat(24)}`,
  scrypt("ln=4,r=8,p=1", 0),
  scrypt("ln=16,r=1,p=1"),
  scrypt("ln=4,r=8,p=0"),
  `scrypt:1000:8:1$salt$${"a".repeat(64)}`,
  firebase(14, 32),
  phpass("4"),
  // Its salt's length takes in the whole hash.
  `AQAAAAEAACcQAAAA/w${"A".repeat(66)}==`,
])("%s is no hash", (text) => expect(() => adoptHash(text)).toThrow(/not a bcrypt/));
