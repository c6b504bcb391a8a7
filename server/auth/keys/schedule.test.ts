import { decodeProtectedHeader } from "jose";
import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { runCli } from "../../testing/process.ts";
import { GENERATED_KEYS } from "../../testing/settings.ts";
import { readSchedule, revokeKey, rotateKeys } from "./schedule.ts";

const kidOf = ({ token }) => decodeProtectedHeader(token).kid;
const published = async (app) =>
  (await app.get("/.well-known/jwks.json")).body.keys.map(({ kid }) => kid);

test("keys rotate every 30 days: the next is published ahead, and the old until its tokens expire", async () => {
  const app = await startApp({ ...GENERATED_KEYS, ACCESS_TOKEN_TTL: "1h" });
  const [first, second] = await published(app);
  app.clock.advance(30 * DAY - MINUTE);
  const before = await app.signUp("ann");

  app.clock.advance(2 * MINUTE);
  await app.services.keys.maintain();
  const after = await app.signIn("ann");
  expect([kidOf(before), kidOf(after)]).toEqual([first, second]);
  app.clock.advance(57 * MINUTE);
  expect([await before.access(), await after.access()]).toEqual(["ok", "ok"]);
  expect(await published(app)).toEqual([second, first, expect.any(String)]);

  app.clock.advance(HOUR);
  expect(await published(app)).toEqual([second, expect.any(String)]);
  await app.services.keys.maintain();
  expect(await app.db.selectFrom("signing_keys").select("kid").execute()).toHaveLength(2);
});

test("a rotation on demand waits until the next key has been published for 15 minutes", async () => {
  const app = await startApp(GENERATED_KEYS);
  const [first, second] = await published(app);
  await rotateKeys(app.services, false);
  app.clock.advance(14 * MINUTE);
  expect(kidOf(await app.signUp("ann"))).toBe(first);
  app.clock.advance(MINUTE);
  expect(kidOf(await app.signIn("ann"))).toBe(second);
});

test("`keys revoke` stops a cached token, and the session goes on by refreshing", async () => {
  const app = await startApp(GENERATED_KEYS);
  const ann = await app.signUp("ann");
  expect(await ann.access()).toBe("ok");

  expect((await runCli(["keys", "revoke", kidOf(ann)], app.env)).status).toBe(0);
  await expect.poll(ann.access, { timeout: 5000 }).toBe("token_invalid");
  expect(await published(app)).not.toContain(kidOf(ann));
  const { body } = await app.refresh(ann.refresh_token);
  expect((await app.as(body.token).get("/protected")).status).toBe(200);

  const listed = JSON.parse((await runCli(["keys", "list", "--json"], app.env)).stdout);
  expect(listed).toMatchObject([{ kid: kidOf(body), state: "signing" }, { state: "next" }]);
  expect((await runCli(["keys", "revoke", "-Vx"], app.env)).stderr).toMatch(/no key -Vx/);
});

test("a process that has fallen behind does not sign with a key that was revoked", async () => {
  const app = await startApp(GENERATED_KEYS);
  const [first, second] = await published(app);
  await app.services.follower.stop();
  await revokeKey(app.services, first);
  app.clock.advance(MINUTE);
  expect(kidOf(await app.signUp("ann"))).toBe(second);
  expect((await readSchedule(app.services)).map(({ state }) => state)).toEqual(["signing", "next"]);
});

test("revoking the signing key never hands the signing back to the one before it", async () => {
  const app = await startApp(GENERATED_KEYS);
  const { kid } = await rotateKeys(app.services, true);
  const [, , next] = await readSchedule(app.services);
  await revokeKey(app.services, kid);
  expect((await readSchedule(app.services))[1]).toMatchObject({ kid: next.kid, state: "signing" });
});

test("a node whose clock is behind the first key's still signs", async () => {
  const app = await startApp(GENERATED_KEYS);
  app.clock.advance(-HOUR);
  expect(await (await app.signUp("ann")).access()).toBe("ok");
});

test("the database holds no private key in the clear", async () => {
  const app = await startApp(GENERATED_KEYS);
  const rows = await app.db.selectFrom("signing_keys").selectAll().execute();
  expect(rows).toHaveLength(2);
  for (const { sealed_private_key } of rows) {
    expect(sealed_private_key + Buffer.from(sealed_private_key, "base64url")).not.toContain(
      "PRIVATE KEY",
    );
  }
});

test("under HS256 nothing is published, and there is nothing to rotate", async () => {
  const app = await startApp();
  expect(await published(app)).toEqual([]);
  expect(await runCli(["keys", "rotate"], app.env)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("JWT_SECRET"),
  });
});
