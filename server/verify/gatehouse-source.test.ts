import { execFileSync } from "node:child_process";
import { decodeJwt, decodeProtectedHeader } from "jose";
import { expect, onTestFinished, test } from "vitest";
import { revokeKey } from "../auth/keys/schedule.ts";
import { recordRevocations } from "../auth/sessions/revocations.ts";
import { SECOND } from "../runtime/clock.ts";
import { movableClock, startApp } from "../testing/app.ts";
import { GENERATED_KEYS, SECRET } from "../testing/settings.ts";
import { createVerifier } from "./index.ts";

async function verifierOf(app, options = {}) {
  const verifier = await createVerifier({ url: `${app.url}/`, ...options });
  onTestFinished(verifier.close);
  return (token) =>
    verifier.verify(token).then(
      ({ sub }) => sub,
      ({ code }) => code,
    );
}

const eventually = (read) => expect.poll(read, { timeout: 5000 });

test("follows a logout and a revoked key, for tokens that it has cached", async () => {
  const app = await startApp(GENERATED_KEYS);
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  const check = await verifierOf(app);
  expect([await check(ann.token), await check(bob.token), await check("")]).toEqual([
    "ann",
    "bob",
    "token_missing",
  ]);

  await ann.post("/api/v1/auth/logout");
  await eventually(() => check(ann.token)).toBe("token_revoked");
  await revokeKey(app.services, decodeProtectedHeader(bob.token).kid);
  await eventually(() => check(bob.token)).toBe("token_invalid");
  expect(await check((await app.refresh(bob.refresh_token)).body.token)).toBe("bob");
});

test("has read every page of revocations before it answers", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const ids = [...Array.from({ length: 11_000 }, (_, n) => n + 1), decodeJwt(ann.token).sid];
  await app.db.transaction().execute((db) => recordRevocations(db, ids, Date.now()));
  await eventually(ann.access).toBe("token_revoked");

  expect((await app.get("/api/v1/revocations")).body).toMatchObject({
    data: ids.slice(0, 5000),
    has_more: true,
  });
  expect((await app.get("/api/v1/revocations?cursor=x")).status).toBe(400);
  expect(await (await verifierOf(app, { secret: SECRET }))(ann.token)).toBe("token_revoked");
});

test("goes on for maxStaleness while Gatehouse is down, then refuses, then recovers", async () => {
  const app = await startApp();
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  const clock = movableClock();
  const failures = [];
  const check = await verifierOf(app, {
    secret: SECRET,
    clock: clock.now,
    onError: (error) => failures.push(error.code),
  });
  await app.close();
  await eventually(() => failures).toEqual(["unavailable"]);

  clock.advance(50 * SECOND);
  expect(await check(ann.token)).toBe("ann");
  clock.advance(11 * SECOND);
  expect(await check(ann.token)).toBe("unavailable");

  const restarted = await startApp({ ...app.env, PORT: new URL(app.url).port });
  expect(await check(ann.token)).toBe("ann");
  await restarted.as(bob.token).post("/api/v1/auth/logout");
  await eventually(() => check(bob.token)).toBe("token_revoked");
});

test("says what is wrong when it cannot start", async () => {
  const app = await startApp();
  await expect(verifierOf(app)).rejects.toThrow(/signs with JWT_SECRET/);
  await expect(verifierOf(app, { url: `${app.url}/wrong` })).rejects.toThrow(/answered 404/);
  await expect(verifierOf(app, { maxStaleness: "soon" })).rejects.toThrow(/one second or more/);
  await app.close();
  await expect(verifierOf(app)).rejects.toMatchObject({ code: "unavailable" });
});

test("a secret counts for nothing once Gatehouse publishes keys", async () => {
  const { token } = await (await startApp()).signUp("old");
  const app = await startApp(GENERATED_KEYS);
  const check = await verifierOf(app, { secret: SECRET });
  expect([await check(token), await check((await app.signUp("ann")).token)]).toEqual([
    "token_invalid",
    "ann",
  ]);
});

test("holds tokens to an audience that it is given", async () => {
  const app = await startApp();
  const check = await verifierOf(app, { secret: SECRET, audience: "billing" });
  expect(await check((await app.signUp("ann")).token)).toBe("token_invalid");
});

test("importing the built library loads three small packages, and no driver or framework", () => {
  const hook = `import { writeSync } from "node:fs";
    export function load(url, context, next) { writeSync(1, url + "\\n"); return next(url, context); }`;
  const program = `(await import("node:module")).register("data:text/javascript," + encodeURIComponent(${JSON.stringify(hook)}));
    await import("./dist/server/verify/index.js");`;
  const loaded = execFileSync(process.execPath, ["--input-type=module", "-e", program], {
    encoding: "utf8",
  });
  const packages = new Set([...loaded.matchAll(/node_modules\/([^/]+)/g)].map((match) => match[1]));
  expect([...packages].sort()).toEqual(["fastest-levenshtein", "jose", "lru-cache"]);
});
