import { decodeJwt } from "jose";
import { expect, test, vi } from "vitest";
import { DAY, HOUR, MINUTE, SECOND } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { accountsAt, PASSWORD } from "../../testing/client.ts";
import { runCli } from "../../testing/process.ts";
import { startServer } from "../../testing/server.ts";
import { transaction } from "../call.ts";
import { sweep } from "../sweep.ts";

const [OK, ENDED] = ["ok", "token_revoked"];
const newPassword = { current_password: PASSWORD, new_password: "a new long password" };

// What is done, and whether Ann's laptop and her phone still get in.
// biome-ignore format: a table
const ENDINGS = [
  ["logout", ({ laptop }) => laptop.post("/api/v1/auth/logout"), ENDED, OK],
  ["logout by refresh token", ({ app, laptop }) => app.post("/api/v1/auth/logout", { refresh_token: laptop.refresh_token }), ENDED, OK],
  ["logout everywhere", ({ laptop }) => laptop.post("/api/v1/auth/logout", { everywhere: true }), ENDED, ENDED],
  ["signing a device out", ({ laptop, phone }) => laptop.delete(`/api/v1/sessions/${decodeJwt(phone.token).sid}`), OK, ENDED],
  ["signing the others out", ({ laptop }) => laptop.delete("/api/v1/sessions/others"), OK, ENDED],
  ["a change of password", ({ laptop }) => laptop.post("/api/v1/auth/password", newPassword), OK, ENDED],
  ["deleting one's account", ({ laptop }) => laptop.delete("/api/v1/users/me", { password: PASSWORD }), ENDED, ENDED],
  ["a change of roles", ({ root, ann }) => root.patch(ann, { roles: ["editor"] }), ENDED, ENDED],
  ["a ban", ({ root, ann }) => root.patch(ann, { disabled: true }), ENDED, ENDED],
  ["deletion by an admin", ({ root, ann }) => root.delete(ann), ENDED, ENDED],
  ["an admin ending them", ({ root, ann }) => root.delete(`${ann}/sessions`), ENDED, ENDED],
  ["a change of name, with the same roles", ({ root, ann }) => root.patch(ann, { name: "A", roles: ["USER"] }), OK, OK],
];

test.each(ENDINGS)("%s takes effect on the very next request", async (_name, act, ...expected) => {
  const app = await startApp();
  const [laptop, phone, root] = [
    await app.signUp("ann"),
    await app.signIn("ann"),
    await app.signUpAdmin(),
  ];
  expect([await laptop.access(), await phone.access()]).toEqual([OK, OK]);
  // With no polling, only the request itself can have told this process.
  await app.services.follower.stop();

  const reply = await act({ app, laptop, phone, root, ann: `/api/v1/users/${laptop.id}` });
  expect(reply.status).toBeLessThan(300);
  expect([await laptop.access(), await phone.access(), await root.access()]).toEqual([
    ...expected,
    OK,
  ]);
  const refreshed = [
    await app.refresh(laptop.refresh_token),
    await app.refresh(phone.refresh_token),
  ];
  expect(refreshed.map(({ status }) => (status === 200 ? OK : ENDED))).toEqual(expected);
});

test.each([
  ["a ban", ({ root, ann }) => root.patch(`/api/v1/users/${ann.id}`, { disabled: true }), 403],
  ["a deletion", ({ root, ann }) => root.delete(`/api/v1/users/${ann.id}`), 401],
  ["a change of password", ({ ann }) => ann.post("/api/v1/auth/password", newPassword), 401],
])("a sign-in that races with %s leaves no live session", async (_name, act, status) => {
  const app = await startApp();
  const [ann, root] = [await app.signUp("ann"), await app.signUpAdmin()];
  const { hasher } = app.services;
  const verify = hasher.verify.bind(hasher);
  // The change lands after the password was found right, and before the session is written.
  vi.spyOn(hasher, "verify").mockImplementationOnce(async (...input) => {
    const verdict = await verify(...input);
    await act({ root, ann });
    return verdict;
  });

  expect((await app.login("ann")).status).toBe(status);
  const sessions = await app.db
    .selectFrom("sessions")
    .select("id")
    .where("user_id", "=", ann.id)
    .execute();
  expect(sessions.filter(({ id }) => id !== decodeJwt(ann.token).sid)).toEqual([]);
});

test("sign-ins and a ban sent together leave no live session", async () => {
  const app = await startApp();
  const [ann, root] = [await app.signUp("ann"), await app.signUpAdmin()];
  const signIns = Array.from({ length: 12 }, () => app.login("ann"));
  await Promise.race(signIns);
  await root.patch(`/api/v1/users/${ann.id}`, { disabled: true });
  for (const { body } of await Promise.all(signIns)) {
    const outcome = body.token ? (await app.as(body.token).get("/protected")).code : body.code;
    expect([ENDED, "account_disabled"]).toContain(outcome);
  }
});

test("a ban from the command line reaches the running server", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  expect(await ann.access()).toBe(OK);
  expect((await runCli(["users", "disable", "ann"], app.env)).status).toBe(0);
  await expect.poll(ann.access, { timeout: 5000 }).toBe(ENDED);
});

test("a sign-out is still in force after kill -9 and a restart", async () => {
  const first = await startServer();
  const [ann, bob] = [await first.signUp("ann"), await first.signUp("bob")];
  await ann.post("/api/v1/auth/logout");
  await first.stop("SIGKILL");

  const second = await startServer(first.env);
  expect((await second.as(ann.token).get("/protected")).code).toBe(ENDED);
  expect((await second.as(bob.token).get("/protected")).status).toBe(200);
});

test("a process that has fallen behind syncs before it answers, or answers 503", async () => {
  const app = await startApp();
  const other = await startApp(app.env);
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  await app.services.follower.stop();
  await other.as(ann.token).post("/api/v1/auth/logout");

  app.clock.advance(11 * SECOND);
  expect(await ann.access()).toBe(ENDED);
  await app.db.schema.alterTable("revocations").renameTo("hidden").execute();
  app.clock.advance(11 * SECOND);
  expect(await bob.access()).toBe("unavailable");
  for (const path of ["/ready", "/api/v1/revocations", "/.well-known/jwks.json"])
    expect([path, (await app.get(path)).status >= 500]).toEqual([path, true]);
  await app.db.schema.alterTable("hidden").renameTo("revocations").execute();
  expect(await bob.access()).toBe(OK);
});

test("the sweep deletes what has expired, in batches, and nothing sooner", async () => {
  const app = await startApp({ ACCESS_TOKEN_TTL: "1h" });
  const ann = await app.signUp("ann");
  await app.signIn("ann");
  await app.login("ann", "wrong");
  await ann.post("/api/v1/auth/logout");
  const old = Array.from({ length: 1200 }, (_, n) => ({
    sequence: n + 1,
    session_id: n + 1,
    created_at: new Date(0),
  }));
  await app.db.insertInto("revocations").values(old).execute();

  async function countsAfter(ms) {
    app.clock.advance(ms);
    await sweep(app.services);
    const tables = ["sessions", "revocations", "attempts", "audit_log"];
    return Promise.all(
      tables.map(async (table) => (await app.db.selectFrom(table).selectAll().execute()).length),
    );
  }
  expect(await countsAfter(59 * MINUTE)).toEqual([1, 1, 1, 5]);
  expect(await ann.access()).toBe(ENDED);
  expect(await countsAfter(HOUR)).toEqual([1, 0, 0, 5]);
  expect(await ann.access()).toBe("token_expired");
  expect(app.services.revocations.list.has(decodeJwt(ann.token).sid)).toBe(false);
  expect(await countsAfter(89 * DAY)).toEqual([0, 0, 0, 5]);
  expect(await countsAfter(DAY)).toEqual([0, 0, 0, 0]);
});

test("logout stops a token whose session has no row, as after a restore", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  await app.db.deleteFrom("sessions").execute();
  await ann.post("/api/v1/auth/logout");
  expect(await ann.access()).toBe(ENDED);
});

test("logout everywhere by a refresh token whose session has ended is refused, not ignored", async () => {
  const app = await startApp();
  const { refresh_token } = await app.signUp("ann");
  const logOut = async (everywhere) =>
    (await app.post("/api/v1/auth/logout", { refresh_token, everywhere })).status;
  expect([await logOut(false), await logOut(false), await logOut(true)]).toEqual([204, 204, 401]);
});

test("a transaction inside another is refused, since it would revoke before the commit", async () => {
  const { services } = await startApp();
  await expect(transaction(services, (tx) => transaction(tx, async () => {}))).rejects.toThrow(
    /nested/,
  );
});

test("the sweep forgets an account's old network, and keeps its new one", async () => {
  const app = await startApp({ TRUST_PROXY: "127.0.0.1" });
  await app.signUp("ann");
  app.clock.advance(366 * DAY);
  await accountsAt(app.from("203.0.113.9")).signIn("ann");
  await sweep(app.services);
  expect(await app.db.selectFrom("known_networks").select("network").execute()).toEqual([
    { network: "203.0.113.9" },
  ]);
});

test("a null stands for a field that was left out, at sign-in and at logout", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann", { mode: null });
  await ann.post("/api/v1/auth/logout", { refresh_token: null, everywhere: null });
  expect(await ann.access()).toBe(ENDED);
});
