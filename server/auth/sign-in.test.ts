import { hash } from "@node-rs/argon2";
import { dictionary } from "@zxcvbn-ts/language-common";
import { decodeJwt } from "jose";
import { expect, test, vi } from "vitest";
import { startApp } from "../testing/app.ts";
import { PASSWORD, tally, times } from "../testing/client.ts";
import { hashNewPassword } from "./passwords/rules.ts";

const storedHash = async ({ db }) =>
  (await db.selectFrom("users").select("password_hash").executeTakeFirst()).password_hash;

test("a wrong password and an unknown account get the same reply, after one hash each", async () => {
  const app = await startApp({}, { realHashes: true });
  await app.signUp("ann");
  const hashes = vi.spyOn(app.services.hasher, "hash");
  const checks = vi.spyOn(app.services.hasher, "verify");

  const [wrong, unknown] = [await app.login("ann", "wrong"), await app.login("bob", "wrong")];
  expect({ ...unknown.body, request_id: "" }).toEqual({ ...wrong.body, request_id: "" });
  // Ann's check compares a hash. The other has none to compare, and makes one at the same cost.
  expect([checks.mock.calls.length, hashes.mock.calls.length]).toEqual([2, 1]);
  const cost = /^\$argon2id\$v=19\$m=19456,t=2,p=1\$/;
  expect(await storedHash(app)).toMatch(cost);
  expect(await hashes.mock.results[0].value).toMatch(cost);
});

test.each([
  ["zoë@example.com", "ZOE\u0308@EXAMPLE.COM"],
  ["ann@bücher.example", "ann@xn--bcher-kva.example"],
  ["ann+shop@example.com", " Ann+Shop@example.com\u00a0"],
  ["ann@localhost", "ann@LOCALHOST"],
])("%s and %s are one account", async (email, spelling) => {
  const app = await startApp();
  await app.signUp("ann", { email });
  expect((await app.signIn(spelling)).user.email).toBe(email);
  expect(
    (await app.post("/api/v1/auth/register", { email: spelling, password: PASSWORD })).status,
  ).toBe(409);
});

test("a password is normalised, and never cut", async () => {
  const app = await startApp();
  const long = "0123456789".repeat(8);
  await app.signUp("ann", { password: `caf\u00e9 ${long} a` });
  expect((await app.login("ann", `cafe\u0301 ${long} a`)).status).toBe(200);
  expect((await app.login("ann", `caf\u00e9 ${long} b`)).status).toBe(401);
});

test("a password that today's rules would refuse still signs in, and its hash is upgraded", async () => {
  const app = await startApp({ PASSWORD_MIN_LENGTH: "20" }, { realHashes: true });
  await app.signUp("ann");
  await app.db
    .updateTable("users")
    .set({ password_hash: await hash("abc", { memoryCost: 64 }) })
    .execute();

  expect(tally(await times(3, () => app.login("ann", "abc")))).toEqual({ 200: 3 });
  expect(await storedHash(app)).toContain("m=19456");
  const short = await app.post("/api/v1/auth/register", {
    username: "bob",
    password: "nineteen characters",
  });
  expect(short.body.fields).toEqual({ password: "Use at least 20 characters." });
});

test("refuses thousands of common passwords that are long enough", async () => {
  const { services } = await startApp();
  const commonest = dictionary["passwords-common"]
    .filter(({ length }) => length >= 8)
    .slice(0, 3000);
  expect(commonest).toHaveLength(3000);
  for (const password of commonest)
    await expect(hashNewPassword(services, password, {})).rejects.toThrow(/too common|your name/);
});

test("of parallel registrations of one name, one wins", async () => {
  const app = await startApp();
  const replies = await times(8, () =>
    app.post("/api/v1/auth/register", { username: "ann", password: PASSWORD }),
  );
  expect(tally(replies)).toEqual({ 201: 1, 409: 7 });
});

test("a refused registration does not use its username up", async () => {
  const app = await startApp();
  await app.signUp("ann", { email: "ann@example.com" });
  await expect(app.signUp("bob", { email: "ann@example.com" })).rejects.toThrow(/409/);
  expect((await app.signUp("bob")).user.username).toBe("bob");
});

test("REGISTRATION=closed refuses sign-ups, and admins still add users", async () => {
  const app = await startApp({ REGISTRATION: "closed" });
  const ann = { username: "ann", password: PASSWORD };
  expect((await app.post("/api/v1/auth/register", ann)).code).toBe("registration_closed");
  expect((await (await app.signUpAdmin()).post("/api/v1/users", ann)).status).toBe(201);
});

test("the demo accepts any name and password, and makes `admin` an admin", async () => {
  const demo = await startApp({}, { demo: true });
  for (const name of ["testuser", "Ann Lee", "ann@example.com", "李"]) {
    const first = await demo.signIn(name, "password123");
    expect([decodeJwt(first.token).sub, first.user.roles, await first.access()]).toEqual([
      name,
      ["user"],
      "ok",
    ]);
    expect((await demo.signIn(name, "x")).id).toBe(first.id);
  }
  expect((await demo.signIn("admin", "x")).user.roles).toEqual(["admin", "user"]);
  expect((await demo.login("testuser", "")).status).toBe(400);
  expect((await demo.signUp("common", { password: "password123" })).user.username).toBe("common");
});

test("outside the demo, no account is made on demand", async () => {
  const app = await startApp();
  expect((await app.login("admin")).status).toBe(401);
  expect(await app.db.selectFrom("users").select("id").execute()).toEqual([]);
});

test("in the demo, even the name of a deleted account signs in", async () => {
  const demo = await startApp({}, { demo: true });
  const ann = await demo.signIn("ann", "x");
  await ann.delete("/api/v1/users/me", { password: "x" });
  expect((await demo.signIn("ann", "x")).id).toBeGreaterThan(ann.id);
});

test("the demo cannot open a real installation", async () => {
  const real = await startApp();
  await real.signUp("ann", { name: "The real Ann" });
  const demo = await startApp({ ...real.env, HOST: "0.0.0.0" }, { demo: true });

  const impostor = await demo.signIn("ann", "anything");
  expect(impostor.user.name).toBeNull();
  expect(demo.services.config.host).toBe("127.0.0.1");
  expect((await real.as(impostor.token).get("/protected")).code).toBe("token_invalid");
  expect((await real.login("testuser", "password123")).status).toBe(401);
});
