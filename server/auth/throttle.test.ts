import { expect, onTestFinished, test, vi } from "vitest";
import { MINUTE } from "../runtime/clock.ts";
import { startApp, stoppedClock } from "../testing/app.ts";
import { accountsAt, PASSWORD, tally, times } from "../testing/client.ts";
import { Hasher } from "./passwords/hasher.ts";
import { countAttempt } from "./throttle.ts";

async function appWithAnn(settings = {}, options = {}) {
  const app = await startApp(
    { TRUST_PROXY: "127.0.0.1", RATE_LIMIT: "off", ...settings },
    // Parallel guesses overlap only if a hash takes time.
    { clock: stoppedClock(), realHashes: true, ...options },
  );
  const ann = await app.signUp("ann", { email: "ann@example.com" });
  const from = (address) => accountsAt(app.from(address));
  return { app, ann, from };
}

async function inTurn(count, make) {
  const replies = [];
  for (let index = 0; index < count; index++) replies.push(await make(index));
  return tally(replies);
}

test.each(["ann", "nobody"])(
  "ten failures for %s stop that address for 15 minutes",
  async (name) => {
    const { app, from } = await appWithAnn();
    expect(await inTurn(12, () => app.login(name, "wrong"))).toEqual({ 401: 10, 429: 2 });

    const refused = await app.login(name.toUpperCase());
    expect(refused.code).toBe("rate_limited");
    expect(Number(refused.headers.get("retry-after"))).toBeGreaterThan(850);
    expect((await from("203.0.113.9").login(name, "wrong")).status).toBe(401);
    app.clock.advance(15 * MINUTE);
    expect((await app.login(name, "wrong")).status).toBe(401);
  },
);

test("parallel requests get no more than ten guesses", async () => {
  const { app } = await appWithAnn();
  const checks = vi.spyOn(app.services.hasher, "verify");
  const replies = await times(40, (index) =>
    app.login(index % 2 ? "ann" : "ann@example.com", "wrong"),
  );
  expect([checks.mock.calls.length, tally(replies)]).toEqual([10, { 401: 10, 429: 30 }]);
});

test("a tRPC batch gets no more than ten guesses", async () => {
  const { app } = await appWithAnn();
  const guesses = Array(20).fill({ username: "ann", password: "wrong" });
  const { body } = await app.post(`/trpc/${guesses.map(() => "login")}?batch=1`, { ...guesses });
  const reasons = body.map((reply) => reply.error.data.reason);
  expect(reasons.filter((reason) => reason === "rate_limited").length).toBeGreaterThanOrEqual(10);
  expect(reasons).toContain("invalid_credentials");
});

test("parallel sign-ins that are correct are never throttled, even one failure short of the limit", async () => {
  const { app } = await appWithAnn();
  await inTurn(9, () => app.login("ann", "wrong"));
  expect(tally(await times(20, () => app.login("ann")))).toEqual({ 200: 20 });
});

test("a forged X-Forwarded-For gets no more guesses, with or without a proxy", async () => {
  const direct = await appWithAnn({ TRUST_PROXY: "" });
  expect(await inTurn(11, (n) => direct.from(`203.0.113.${n}`).login("ann", "x"))).toEqual({
    401: 10,
    429: 1,
  });
  const { from } = await appWithAnn();
  expect(await inTurn(11, (n) => from(`203.0.113.${n}, 198.51.100.1`).login("ann", "x"))).toEqual({
    401: 10,
    429: 1,
  });
});

test("the addresses of one IPv6 subscriber count as one", async () => {
  const { from } = await appWithAnn();
  expect(await inTurn(11, (n) => from(`2001:db8:0:1:${n}::1`).login("ann", "x"))).toEqual({
    401: 10,
    429: 1,
  });
  expect((await from("2001:db8:0:2::1").login("ann")).status).toBe(200);
});

test("one address gets 100 failures, after which only owners who have signed in there get in", async () => {
  const { app, from } = await appWithAnn();
  await from("203.0.113.9").signUp("bob");
  expect(tally(await times(100, (n) => app.login(`user${n}`, "wrong")))).toEqual({ 401: 100 });
  const statuses = await times(3, async (n) => (await app.login(["ann", "bob", "x"][n])).status);
  expect(statuses).toEqual([200, 429, 429]);
  expect(await inTurn(11, () => app.login("ann", "wrong"))).toEqual({ 401: 10, 429: 1 });
});

test("strangers get 100 failures an hour between them, and do not lock the owner out", async () => {
  const { app, from } = await appWithAnn();
  expect(tally(await times(100, (n) => from(`203.0.113.${n}`).login("ann", "x")))).toEqual({
    401: 100,
  });
  app.clock.advance(20 * MINUTE);
  // Another account's network is still a stranger's.
  await from("198.51.100.1").signUp("bob");
  expect((await from("198.51.100.1").login("ann")).status).toBe(429);
  expect((await app.login("ann")).status).toBe(200);
  app.clock.advance(40 * MINUTE);
  expect((await from("198.51.100.1").login("ann")).status).toBe(200);
});

test("attempts that a crash left undecided count for a minute only", async () => {
  const { app, ann } = await appWithAnn({}, { patienceMs: 1000 });
  const attempt = {
    kind: "password",
    subject: String(ann.id),
    network: "127.0.0.1",
    stranger: false,
  };
  await times(10, () => countAttempt(app.services, attempt, []));
  expect((await app.login("ann")).status).toBe(429);
  app.clock.advance(MINUTE);
  expect((await app.login("ann")).status).toBe(200);
});

test("every route that checks a password shares the count", async () => {
  const { app, ann } = await appWithAnn();
  const change = (current_password) =>
    ann.post("/api/v1/auth/password", { current_password, new_password: "a new long one" });
  const remove = (password) => ann.delete("/api/v1/users/me", { password });
  expect(await inTurn(10, (n) => (n % 2 ? change : remove)("wrong"))).toEqual({ 401: 10 });
  expect(tally([await app.login("ann"), await change(PASSWORD), await remove(PASSWORD)])).toEqual({
    429: 3,
  });
});

test("an unknown name, which may be a mistyped password, is stored nowhere", async () => {
  const { app } = await appWithAnn();
  await app.login("hunter2hunter2", "x");
  const rows = [
    await app.db.selectFrom("attempts").selectAll().where("kind", "=", "password").execute(),
    await app.db.selectFrom("audit_log").selectAll().execute(),
  ];
  expect(rows[0]).toHaveLength(1);
  expect(JSON.stringify([rows, app.logged])).not.toContain("hunter2");
});

test("a full hashing queue answers 503, counts no failure, and leaves /protected answering", async () => {
  const { app, ann } = await appWithAnn();
  let release = () => {};
  const held = new Promise((resolve) => {
    release = resolve;
  });
  const waiting = times(8 + 256, () => app.services.hasher.admit(() => held));

  const refused = await times(11, () => app.login("ann", "wrong"));
  expect(tally(refused)).toEqual({ 503: 11 });
  expect(refused[0].headers.get("retry-after")).toBe("1");
  expect(await ann.access()).toBe("ok");
  release();
  await waiting;
  expect((await app.login("ann")).status).toBe(200);
});

test("work that has waited five seconds for its turn is refused, not run", async () => {
  const hasher = new Hasher(5000);
  const now = vi.spyOn(performance, "now");
  onTestFinished(() => now.mockRestore());
  const ahead = times(8, () =>
    hasher.admit(async () => void now.mockReturnValue(Number.MAX_SAFE_INTEGER)).catch(() => {}),
  );
  await expect(hasher.admit(async () => "ran")).rejects.toMatchObject({ code: "unavailable" });
  await ahead;
});

test.each([
  ["", 1],
  ["10.0.0.1", 1],
  ["127.0.0.1", 0],
])("with TRUST_PROXY=%s, a proxy on loopback is warned of %i times", async (TRUST_PROXY, count) => {
  const app = await startApp({ TRUST_PROXY });
  const warnings = () => app.logged.filter((line) => line.includes("TRUST_PROXY"));
  await app.get("/api/v1/site");
  expect(warnings()).toEqual([]);
  await times(2, () => app.from("203.0.113.9").get("/api/v1/site"));
  expect(warnings()).toHaveLength(count);
});
