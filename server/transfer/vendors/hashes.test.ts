import { pbkdf2Sync } from "node:crypto";
import { expect, test } from "vitest";
import { startImporter, userFile } from "../../testing/transfer.ts";

// The sample in the README of firebase/scrypt.
const HASH_CONFIG = `hash_config {
  algorithm: SCRYPT,
  base64_signer_key: jxspr8Ki0RYycVU8zykbdLGjFQ3McFUH0uiiTvC8pVMXAn210wjLNmdZJzxUECKbm0QsEmYUSDzZvpjeJ9WmXA==,
  base64_salt_separator: Bw==,
  rounds: 8,
  mem_cost: 14,
}`;
const salt = "42xEC+ixf3L2lw==";
const hash =
  "lSrfV15cpx95/sZS2W9c9Kp6i/LVgQNDNC/qzrCnh1SAyZvqmZqAjTdn3aoItz+VHjoZilo78198JAdRuid5lQ==";

test("a hash that is spread over several columns signs in", async () => {
  const { app, run } = await startImporter();
  const clerks = pbkdf2Sync("clerk", Buffer.from(salt, "base64"), 10, 32, "sha256").toString(
    "base64",
  );
  const people = {
    user1password: [
      { localId: "f", passwordHash: hash, salt },
      { loginMethods: [{ passwordHash: `$f_scrypt$${hash}$${salt}$m=14$r=8$s=Bw==` }] },
    ],
    // RFC 7914's second vector.
    password: [
      {
        custom_password_hash: {
          ...{ algorithm: "scrypt", keylen: 16, cost: 1024, parallelization: 16 },
          hash: { value: "fdbabe1c9d3472007856e7190d01e9fe", encoding: "hex" },
          salt: { value: "NaCl" },
        },
      },
    ],
    clerk: [
      { password_digest: `pbkdf2_sha256$10$${salt}$${clerks}`, password_hasher: "pbkdf2_sha256" },
    ],
  };
  const firebaseHashConfig = userFile(HASH_CONFIG);
  for (const [password, entries] of Object.entries(people)) {
    for (const [index, entry] of entries.entries()) {
      const username = password + index;
      expect(await run([{ username, ...entry }], { firebaseHashConfig })).toMatchObject({
        problems: [],
      });
      expect([username, (await app.login(username, password)).status]).toEqual([username, 200]);
    }
  }

  const withConfig = (text) => run("username\nann", { firebaseHashConfig: userFile(text) });
  await expect(withConfig(HASH_CONFIG.replace("rounds", "x"))).rejects.toThrow(/has no rounds/);
  await expect(withConfig(HASH_CONFIG.replace("SCRYPT", "MD5"))).rejects.toThrow(/not SCRYPT/);
});
