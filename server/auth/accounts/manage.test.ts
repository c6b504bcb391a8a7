import { decodeJwt } from "jose";
import { expect, test, vi } from "vitest";
import { MINUTE } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD, tally, times } from "../../testing/client.ts";
import { transaction } from "../call.ts";
import { addAccount, newAccountFields } from "./create.ts";
import { createSetupLink } from "./first-admin.ts";

async function appWithUsers(people) {
  const app = await startApp();
  const root = await app.signUpAdmin();
  for (const person of people)
    await transaction(app.services, (tx) => addAccount(tx, newAccountFields(tx, person)));
  const usernames = async (query) =>
    (await root.get(`/api/v1/users?${query}`)).body.data.map((user) => user.username);
  return { app, root, usernames };
}

test("new roles are in the next token, in lower case", async () => {
  const app = await startApp();
  const [ann, root] = [await app.signUp("ann"), await app.signUpAdmin()];
  await root.patch(`/api/v1/users/${ann.id}`, { roles: ["User", "ADMIN", "admin"] });
  const promoted = await app.signIn("ann");
  expect(decodeJwt(promoted.token).roles).toEqual(["admin", "user"]);
  expect((await promoted.get("/api/v1/users")).status).toBe(200);
  expect(
    (await root.patch(`/api/v1/users/${ann.id}`, { roles: ["a,b"] })).body.fields,
  ).toHaveProperty(["roles.0"]);
});

test("a disabled account is told so only after a correct password", async () => {
  const app = await startApp();
  const [ann, root] = [await app.signUp("ann"), await app.signUpAdmin()];
  await root.patch(`/api/v1/users/${ann.id}`, { disabled: true });
  expect([(await app.login("ann", "wrong")).code, (await app.login("ann")).code]).toEqual([
    "invalid_credentials",
    "account_disabled",
  ]);
  await root.patch(`/api/v1/users/${ann.id}`, { disabled: false });
  expect([(await app.login("ann")).status, await ann.access()]).toEqual([200, "token_revoked"]);
});

test("a change keeps the fields that were not sent", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann", { name: "Ann", email: "ann@example.com" });
  const root = await app.signUpAdmin();
  expect((await root.put(`/api/v1/users/${ann.id}`, { name: "" })).body).toEqual({
    ...ann.user,
    name: "",
  });
  expect(
    (await root.patch(`/api/v1/users/${root.id}`, { email: "ANN@example.com" })).body.fields,
  ).toHaveProperty("email");
});

test("a deleted account's username and id are never given out again, but its address is", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann", { email: "ann@example.com" });
  await ann.delete("/api/v1/users/me", { password: PASSWORD });
  await expect(app.signUp("Ann")).rejects.toThrow(/409/);
  expect((await app.signUp("ann2", { email: "ann@example.com" })).id).toBeGreaterThan(ann.id);
});

test("the last enabled admin cannot be demoted, disabled or deleted", async () => {
  const { root } = await appWithUsers([{ username: "retired", roles: ["admin"], disabled: true }]);
  const self = `/api/v1/users/${root.id}`;
  const replies = [
    await root.patch(self, { roles: ["user"] }),
    await root.patch(self, { disabled: true }),
    await root.delete(self),
  ];
  expect(replies.map(({ code }) => code)).toEqual(Array(3).fill("last_admin"));
  expect(await root.access()).toBe("ok");
});

test("two admins who demote each other leave one", async () => {
  const app = await startApp();
  const [one, two] = [await app.signUpAdmin("one"), await app.signUpAdmin("two")];
  // On two nodes, so that neither hears of its own demotion before it acts.
  const second = await startApp(app.env);
  const replies = await Promise.all([
    one.patch(`/api/v1/users/${two.id}`, { roles: [] }),
    second.as(two.token).patch(`/api/v1/users/${one.id}`, { roles: [] }),
  ]);
  expect(tally(replies)[200]).toBe(1);
  expect(
    await app.db.selectFrom("users").select("id").where("is_admin", "=", true).execute(),
  ).toHaveLength(1);
});

test("search matches text in any case or script, with no wildcards", async () => {
  const { usernames } = await appWithUsers([
    { username: "a", name: "50% off" },
    { username: "b", name: "500 ΟΔΟΣ" },
    { username: "c", name: "Привет Straße", email: "c_1@example.com" },
    { username: "d", name: "back\\slash!", roles: ["admins"] },
  ]);
  const found = {
    "50%": ["a"],
    οδοσ: ["b"],
    ПРИВЕТ: ["c"],
    STRASSE: ["c"],
    _: ["c"],
    "\\": ["d"],
    "!": ["d"],
    "' or 1=1": [],
  };
  for (const [search, names] of Object.entries(found))
    expect(await usernames(new URLSearchParams({ search }))).toEqual(names);
  expect(await usernames("role=Admin&disabled=false")).toEqual(["root"]);
  expect(await usernames("disabled=true")).toEqual([]);
});

test("sorting ignores case, and puts a missing value first", async () => {
  const { usernames } = await appWithUsers([
    { username: "Zed", email: "a@example.com" },
    { username: "amy", email: "z@example.com" },
    { username: "Édith" },
  ]);
  expect(await usernames("")).toEqual(["Édith", "amy", "Zed", "root"]);
  expect(await usernames("sort=username")).toEqual(["amy", "root", "Zed", "Édith"]);
  expect(await usernames("sort=email")).toEqual(["root", "Édith", "Zed", "amy"]);
  expect(await usernames("sort=-email")).toEqual(["amy", "Zed", "Édith", "root"]);
});

test("rows with one sort value are each read once, and a page past the end is empty", async () => {
  const { root, usernames } = await appWithUsers(
    Array.from({ length: 30 }, (_, n) => ({ username: `u${n}`, name: "Same" })),
  );
  const pages = await times(5, (n) => usernames(`search=same&sort=name&page_size=7&page=${n + 1}`));
  expect(pages.flat()).toEqual(Array.from({ length: 30 }, (_, n) => `u${n}`));
  expect((await root.get("/api/v1/users?offset=999&limit=")).body).toEqual({
    data: [],
    total: 31,
    limit: 20,
    offset: 999,
  });
});

test("a number that is negative, fractional, huge or no number is never a 500", async () => {
  const { root } = await appWithUsers([]);
  for (const number of ["-1", "1.5", "1e30", "9".repeat(30), "NaN", "x"]) {
    for (const path of [`/${number}`, `?page=${number}`, `?limit=${number}`, `?offset=${number}`]) {
      expect([path, (await root.get(`/api/v1/users${path}`)).status]).toEqual([path, 400]);
    }
  }
  expect((await root.get(`/api/v1/users/${Number.MAX_SAFE_INTEGER}`)).status).toBe(404);
  expect((await root.get("/api/v1/users?sort=password_hash")).body.fields).toHaveProperty("sort");
});

test("the setup link makes one admin, once, within 30 minutes", async () => {
  const app = await startApp({ REGISTRATION: "closed" });
  const newToken = async () => (await createSetupLink(app.services)).split("#token=")[1];
  const setUp = (token, username) =>
    app.post("/api/v1/auth/setup", { token, username, password: PASSWORD });

  const stale = await newToken();
  app.clock.advance(30 * MINUTE);
  expect((await setUp(stale, "late")).body.fields).toHaveProperty("token");

  const token = await newToken();
  const hash = vi.spyOn(app.services.hasher, "hash");
  expect([(await setUp("guess", "stranger")).status, hash.mock.calls]).toEqual([400, []]);
  const replies = await times(4, (n) => setUp(token, `admin${n}`));
  expect(tally(replies)).toEqual({ 201: 1, 400: 3 });
  expect(replies.find(({ status }) => status === 201).body.user.roles).toContain("admin");
  expect(await createSetupLink(app.services)).toBeUndefined();
});

test("the setup link dies once there is an admin, however that came about", async () => {
  const app = await startApp();
  const [, token] = (await createSetupLink(app.services)).split("#token=");
  await app.signUpAdmin();
  expect(
    (await app.post("/api/v1/auth/setup", { token, username: "late", password: PASSWORD })).status,
  ).toBe(400);
});

test("the audit log says who did what to whom, from where, and can be filtered", async () => {
  const app = await startApp();
  const [root, ann] = [await app.signUpAdmin(), await app.signUp("ann")];
  await app.login("ann", "wrong");
  await app.refresh((await app.refresh(ann.refresh_token)).body.refresh_token);
  app.clock.advance(MINUTE);
  const since = new Date(app.clock.now()).toISOString();
  await app.refresh(ann.refresh_token);
  await root.patch(`/api/v1/users/${ann.id}`, {
    name: "A",
    email: "a@example.com",
    roles: ["editor"],
    disabled: true,
  });
  await root.delete(`/api/v1/users/${ann.id}`);

  const read = async (query) => (await root.get(`/api/v1/audit?sort=id&${query}`)).body.data;
  expect(
    (await read(`user_id=${ann.id}`)).map(({ event, actor }) => `${event} by ${actor}`),
  ).toEqual([
    "user_created by ann",
    "signed_in by ann",
    "sign_in_failed by null",
    "refresh_replayed by null",
    "email_changed by root",
    "name_changed by root",
    "user_disabled by root",
    "roles_changed by root",
    "user_deleted by root",
  ]);
  expect(await read("event=roles_changed")).toMatchObject([
    { username: "ann", address: "127.0.0.1", detail: "user → editor" },
  ]);
  expect([
    (await read(`since=${since}`)).length,
    (await read(`until=${since}&search=ANN`)).length,
  ]).toEqual([6, 3]);
});

test("a password in a change of account is refused with the way to do it, and nothing else changes", async () => {
  const app = await startApp();
  const [ann, root] = [await app.signUp("ann"), await app.signUpAdmin()];
  const change = { name: "Changed", password: "a new long password" };
  const [byAdmin, byOwner] = [
    await root.patch(`/api/v1/users/${ann.id}`, change),
    await ann.patch("/api/v1/users/me", change),
  ];
  expect([byAdmin.status, byAdmin.body.fields.password]).toEqual([
    400,
    expect.stringContaining("users set-password"),
  ]);
  expect([byOwner.status, byOwner.body.fields.password]).toEqual([
    400,
    expect.stringContaining("/auth/password"),
  ]);
  expect((await ann.get("/api/v1/users/me")).body.name).toBeNull();
});

test("an admin's other fields that bear on access are obeyed or refused, and a user read back is no change", async () => {
  const root = await (await startApp()).signUpAdmin();
  const given = { email: "ann@example.com", email_verified: true, disabled: true };
  const ann = (await root.post("/api/v1/users", { ...given, password: PASSWORD })).body;
  expect(ann).toMatchObject(given);
  const put = async (changes) => (await root.put(`/api/v1/users/${ann.id}`, changes)).body;

  expect(await put({ ...ann, password: "" })).toEqual(ann);
  expect((await put({ totp_enabled: true })).fields).toHaveProperty("totp_enabled");
  expect((await put({ ...ann, email: "new@example.com" })).email_verified).toBe(false);
  for (const email_verified of [true, false])
    expect(await put({ email_verified })).toMatchObject({ email_verified });
  expect((await put({ email: null, email_verified: true })).fields).toHaveProperty(
    "email_verified",
  );
});
