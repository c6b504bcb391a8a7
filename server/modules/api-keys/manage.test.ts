import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { KEY_LIMITS } from "../../../shared/modules/api-keys/rules.ts";
import { findAccount, transaction } from "../../index.ts";
import { MINUTE } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD, tally, times } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { runCli } from "../../testing/process.ts";
import { addKey } from "./manage.ts";
import { access, KEYS, newKey } from "./testing/keys.ts";

test("a key is shown once, has the documented form, and is kept nowhere", async () => {
  const app = await startApp({ LOG_LEVEL: "debug" });
  const root = await app.signUpAdmin();
  const { key, id, start } = await newKey(root, { name: "Nightly <b>backup</b>" });
  expect(key).toMatch(/^gth_[0-9a-f]{64}$/);
  expect(Number.parseInt(key.slice(-8), 16)).toBe(crc32(key.slice(0, -8)));
  await app.as(key).get("/api/v1/users/me");

  const paths = [
    KEYS,
    `/api/v1/admin/api-keys?search=${start}`,
    "/api/v1/users/me/export",
    "/api/v1/audit",
  ];
  const replies = await Promise.all(paths.map(async (path) => (await root.get(path)).text));
  for (const text of replies) expect(text).toContain("Nightly <b>backup</b>");
  const [row] = await app.db.selectFrom("auth_api_keys").selectAll().execute();
  expect(JSON.stringify([replies, row, app.logged])).not.toContain(key.slice(10, 40));
  expect(JSON.stringify(replies)).not.toContain(row.key_hash);

  await root.delete(`${KEYS}/${id}`);
  const [entry] = (await root.get("/api/v1/audit?event=api_key_deleted")).body.data;
  expect(entry).toMatchObject({ event: "api_key_deleted", detail: "Nightly <b>backup</b>" });
});

test("bad input is refused by its field, and the limit holds in a race", async () => {
  const app = await startApp({ API_KEYS: "all" });
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  const { confirmation } = (await ann.post("/api/v1/auth/confirm", { password: PASSWORD })).body;
  const create = (fields) => ann.post(KEYS, { name: "script", confirmation, ...fields });
  for (const [field, fields] of [
    ["password", { confirmation: undefined }],
    ["password", { confirmation: undefined, password: "wrong" }],
    ["name", { name: " " }],
    ["name", { name: "n".repeat(KEY_LIMITS.name + 1) }],
    ["roles", { roles: ["admin"] }],
    ["expires_at", { expires_at: "2001-01-01T00:00:00Z" }],
    ["expires_at", { expires_at: "tomorrow" }],
    ["expires_in", { expires_in: 60 }],
    ["scopes", { scopes: ["read"] }],
    ["user_id", { user_id: bob.id }],
  ])
    expect(Object.keys((await create(fields)).body.fields), field).toEqual([field]);

  const replies = await times(KEY_LIMITS.perOwner + 2, () => create({}));
  expect(tally(replies)).toEqual({ 201: KEY_LIMITS.perOwner, 409: 2 });
  expect(replies.find(({ status }) => status === 409).code).toBe("too_many_keys");

  const { id } = replies.find(({ status }) => status === 201).body;
  expect((await bob.get(`${KEYS}?user_id=${ann.id}`)).body.total).toBe(0);
  expect((await bob.delete(`${KEYS}/${id}`)).code).toBe("not_found");
  expect((await bob.delete(`/api/v1/admin/api-keys/${id}`)).code).toBe("forbidden");
});

test("API_KEYS says who makes keys, an admin gives one only to a service, and none stops them all", async () => {
  const app = await startApp();
  const [root, second, ann] = [
    await app.signUpAdmin(),
    await app.signUpAdmin("second"),
    await app.signUp("ann"),
  ];
  const fields = { name: "script", password: PASSWORD };
  const robot = (await root.post("/api/v1/users", { username: "robot", service: true })).body;
  const keysOf = ({ id }) => `/api/v1/users/${id}/api-keys`;
  expect((await ann.post(KEYS, fields)).code).toBe("forbidden");
  expect((await ann.post(keysOf(robot), fields)).code).toBe("forbidden");
  expect((await root.post(keysOf(second), fields)).code).toBe("conflict");
  expect((await root.post(keysOf(robot), { ...fields, password: "wrong" })).status).toBe(401);
  const [ofRobot, ofSecond] = [await newKey(root, {}, keysOf(robot)), await newKey(second)];
  expect((await ofRobot.get("/api/v1/users/me")).body.username).toBe("robot");

  await root.patch(`/api/v1/users/${second.id}`, { roles: ["user"] });
  const demoted = await app.signIn("second");
  expect(await access(app, ofSecond)).toBe("user");
  expect((await demoted.post(KEYS, fields)).code).toBe("forbidden");
  expect((await demoted.delete(`${KEYS}/${ofSecond.id}`)).status).toBe(204);

  const off = await startApp({ ...app.env, API_KEYS: "none" });
  expect(await access(off, ofRobot)).toBe("token_invalid");
  expect((await off.as(root.token).get(KEYS)).status).toBe(404);
});

test("a registration that will expire unless it is verified is given no key", async () => {
  const { app } = await startAppWithMail({ API_KEYS: "all", REQUIRE_VERIFIED_EMAIL: "true" });
  await app.post("/api/v1/auth/register", { email: ANN, password: PASSWORD });
  const owner = await findAccount(app.db, ANN);
  const adding = transaction(app.services, (tx) => addKey(tx, owner, { name: "early" }));
  await expect(adding).rejects.toMatchObject({ code: "email_unverified" });
});

test("a reset removes a squatter's keys, and tells an owner which still work", async () => {
  const { app, mailbox, auth, resetToken } = await startAppWithMail({ API_KEYS: "all" });
  const reset = async () => {
    await auth("reset-password", { token: await resetToken(), password: PASSWORD });
    return (await mailbox.next(ANN, /password was changed/)).text;
  };
  const planted = await newKey(await app.signUp("ann", { email: ANN }), { name: "planted" });
  expect(await access(app, planted)).toBe("user");
  await mailbox.next(ANN, /was added/);
  expect(await reset()).not.toContain("API key");
  expect(await access(app, planted)).toBe("token_revoked");

  const ann = await app.signIn("ann");
  const own = await newKey(ann, { name: "Backup" });
  await newKey(ann, { name: "Old", expires_at: new Date(app.clock.now() + MINUTE).toISOString() });
  app.clock.advance(MINUTE);
  expect((await reset()).match(/API key: \w+/g)).toEqual(["API key: Backup"]);
  expect(await access(app, own)).toBe("user");
});

test("the command makes, lists and deletes a service account's key beside a running server", async () => {
  const app = await startApp();
  const root = await app.signUpAdmin();
  await root.post("/api/v1/users", { username: "robot", service: true, roles: ["billing"] });
  const run = (...args) => runCli(["api-keys", ...args], app.env);

  const made = await run("create", "robot", "--role", "billing", "--expires-in", "90d");
  const key = made.stdout.trim();
  expect(await access(app, { key })).toBe("billing");
  const [listed] = JSON.parse((await run("list", "--json")).stdout);
  expect(listed).toMatchObject({ owner: { username: "robot" }, expires_at: expect.any(String) });
  expect((await run("delete", String(listed.id))).status).toBe(0);
  await expect.poll(() => access(app, { key }), { timeout: 5000 }).toBe("token_revoked");
});
