import { expect, test } from "vitest";
import { adoptHash } from "./foreign-hashes.ts";

const argon2 = (cost) => `$argon2id$v=19$${cost}$c2FsdHNhbHQ$${"A".repeat(43)}`;
const pbkdf2 = (rounds, bytes) =>
  `$pbkdf2-sha256$i=${rounds}$c2FsdA$${Buffer.alloc(bytes).toString("base64")}`;
const bcrypt = (cost) => `$2b$${cost}$${"a".repeat(53)}`;

test.each([
  ["bcrypt's cost", bcrypt(14), bcrypt(15)],
  ["argon2's memory", argon2("m=262144,t=1,p=1"), argon2("m=262145,t=1,p=1")],
  ["argon2's passes", argon2("m=262144,t=8,p=1"), argon2("m=262144,t=9,p=1")],
  ["argon2's lanes", argon2("m=4096,t=1,p=16"), argon2("m=4096,t=1,p=17")],
  ["PBKDF2's rounds", pbkdf2(6_000_000, 32), pbkdf2(6_000_001, 32)],
  ["PBKDF2's blocks", pbkdf2(3_000_000, 64), pbkdf2(3_000_000, 65)],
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
])("%s is no hash", (text) => expect(() => adoptHash(text)).toThrow(/not a bcrypt/));
