import { generateKeyPairSync } from "node:crypto";
import { decodeProtectedHeader } from "jose";
import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { GENERATED_KEYS } from "../../testing/settings.ts";
import { rotateKeys } from "./schedule.ts";

async function keysOf(settings) {
  const app = await startApp(settings);
  const root = await app.signUpAdmin();
  const read = async () => (await root.get("/api/v1/admin/keys")).body;
  return { app, read, kid: decodeProtectedHeader(root.token).kid };
}

test("generated keys are listed with their state and times", async () => {
  const { app, read, kid } = await keysOf(GENERATED_KEYS);
  await rotateKeys(app.services, true);
  const { setting, keys } = await read();
  expect([setting, ...keys.map(({ state }) => state)]).toEqual([
    null,
    "next",
    "signing",
    "retiring",
  ]);
  expect(keys[2]).toEqual({
    kid,
    algorithm: "RS256",
    state: "retiring",
    created_at: expect.any(String),
    signs_from: expect.any(String),
    signs_until: keys[1].signs_from,
    trusted_until: new Date(Date.parse(keys[1].signs_from) + 65 * 60_000).toISOString(),
  });
});

const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });

test.each([
  ["JWT_SECRET", "HS256", "a secret of well over thirty-two characters"],
  ["JWT_PRIVATE_KEY", "ES256", privateKey.export({ type: "pkcs8", format: "pem" })],
])("a key that %s fixes is listed, with none of its value", async (setting, algorithm, value) => {
  const { read, kid = null } = await keysOf({ ...GENERATED_KEYS, [setting]: value });
  const times = { created_at: null, signs_from: null, signs_until: null, trusted_until: null };
  expect(await read()).toEqual({ setting, keys: [{ kid, algorithm, state: "signing", ...times }] });
});
