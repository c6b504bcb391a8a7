import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { MINUTE } from "../../index.ts";
import { startApp } from "../../testing/app.ts";
import { signedIn, tally, times } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { askForCode, nextCode } from "./testing/flows.ts";

const start = (settings = {}) =>
  startAppWithMail({ SIGN_IN_METHODS: "password,mail", ...settings });
const email = ANN;

test("the first of two codes makes a verified account, and voids the second", async () => {
  const world = await start();
  const { app, auth } = world;
  const [first, second] = [await askForCode(world, email), await askForCode(world, email)];
  expect(first.subject).not.toContain(first.code);
  await world.allSent();
  const tables = ["auth_mail_codes", "auth_tickets", "attempts", "audit_log"];
  const rows = await Promise.all(
    tables.map((table) => app.db.selectFrom(table).selectAll().execute()),
  );
  for (const secret of [first.code, first.token, email])
    expect(JSON.stringify([rows, app.logged])).not.toContain(secret);

  const typed = `${first.code.slice(0, 4)} ${first.code.slice(4)}`;
  const { body } = await auth("code/verify", { email: " Ann@Example.com", code: typed });
  expect(body.user).toMatchObject({ email, email_verified: true });
  expect(decodeJwt(body.token).amr).toEqual(["email"]);
  expect((await auth("code/verify", { email, code: second.code })).code).toBe("code_invalid");

  const [third, fourth] = [await askForCode(world, email), await askForCode(world, email)];
  expect((await auth("code/verify", { email: "bob@example.com", code: third.code })).status).toBe(
    401,
  );
  const again = await auth("code/verify", { email, code: Number(fourth.code) });
  expect(again.body.user.id).toBe(body.user.id);
  for (const { token } of [third, fourth])
    expect((await auth("code/verify", { token })).status).toBe(400);
});

test("a link survives a scanner, and then works once, on any node, for ten minutes", async () => {
  const world = await start({ APP_URL: "https://app.example.com" });
  const { app, auth } = world;
  const other = await startApp(app.env, { clock: app.clock });
  expect((await auth("code", { email, return: "https://example.org" })).status).toBe(400);

  // For a newcomer, and then for the account.
  for (let round = 0; round < 2; round++) {
    const { link, token } = await askForCode(world, email, {
      return: "https://app.example.com/cart",
    });
    const { pathname, search, searchParams } = new URL(link);
    expect([pathname, searchParams.get("return")]).toEqual([
      "/sign-in-link",
      "https://app.example.com/cart",
    ]);
    await app.get(pathname + search);
    expect((await auth("code/read-link", { token })).body).toEqual({ email });
    const replies = await times(4, (index) =>
      [other, app][index % 2].post("/api/v1/auth/code/verify", { token }),
    );
    expect(tally(replies)).toEqual({ 200: 1, 400: 3 });
  }

  const { token, code } = await askForCode(world, email);
  expect((await auth("code/verify", { token, email, code })).body.fields).toHaveProperty("token");
  app.clock.advance(9.5 * MINUTE);
  expect((await auth("code/read-link", { token })).status).toBe(200);
  app.clock.advance(0.5 * MINUTE);
  expect((await auth("code/verify", { token })).status).toBe(400);
  expect((await auth("code/verify", { email, code })).code).toBe("code_invalid");
});

test("a code opens only the account that had the address then, and has had it ever since", async () => {
  const world = await start();
  const { app, auth } = world;
  const [root, bob] = [await app.signUpAdmin(), await app.signUp("bob")];
  const move = ({ id }, to) =>
    root.patch(`/api/v1/users/${id}`, { email: to, email_verified: true });
  const statusesOf = async ({ code, token }) => [
    (await auth("code/verify", { email, code })).status,
    (await auth("code/verify", { token })).status,
  ];

  const forNobody = await askForCode(world, email);
  const ann = await app.signUp("ann", { email });
  expect(await statusesOf(forNobody)).toEqual([401, 400]);

  const forAnn = await askForCode(world, email);
  for (const [who, to] of [
    [ann, "new@example.com"],
    [bob, email],
    [bob, "bob@example.com"],
    [ann, email],
  ]) {
    expect((await move(who, to)).status).toBe(200);
    expect(await statusesOf(forAnn)).toEqual([401, 400]);
  }

  const forTheDeleted = await askForCode(world, email);
  await root.delete(`/api/v1/users/${ann.id}`);
  expect(await statusesOf(forTheDeleted)).toEqual([401, 400]);
});

test("the reader of an address takes it from whoever only registered it", async () => {
  const world = await start();
  const squatter = await world.app.signUp("squatter", { email });
  const { code } = await askForCode(world, email);
  expect((await world.auth("code/verify", { email, code })).body.user.email_verified).toBe(true);
  expect(await squatter.access()).toBe("token_revoked");
  expect((await world.app.login("squatter")).code).toBe("invalid_credentials");
});

test("while registration is closed, an unknown address gets the same replies and no mail", async () => {
  const { app, auth, mailbox, allSent } = await start({ REGISTRATION: "closed" });
  const root = await app.signUpAdmin();
  await root.patch(`/api/v1/users/${root.id}`, { email });
  async function repliesFor(email) {
    const replies = [];
    for (let count = 0; count < 6; count++) replies.push(await auth("code", { email }));
    for (let count = 0; count < 11; count++)
      replies.push(await auth("code/verify", { email, code: "1" }));
    return replies.map(({ status, body }) => [status, body.error]);
  }
  expect(await repliesFor("nobody@example.com")).toEqual(await repliesFor(email));
  await allSent();
  expect(new Set(mailbox.received.map(({ to }) => to))).toEqual(new Set([email]));
});

test("a confirmation code is for one session of a verified address, and signs nobody in", async () => {
  const world = await start();
  const { app, auth, mailbox } = world;
  const bob = await app.signUp("bob", { email: "bob@example.com" });
  expect((await bob.post("/api/v1/auth/confirm/code")).code).toBe("email_unverified");
  const ways = async (who) => (await who.get("/api/v1/users/me/sign-in-methods")).body.data;
  expect(await ways(bob)).toMatchObject([{ kind: "password" }]);

  const signIn = async () =>
    signedIn(app, await auth("code/verify", { token: (await askForCode(world, email)).token }));
  const [ann, thief] = [await signIn(), await signIn()];
  expect(await ways(ann)).toMatchObject([{ kind: "mail", name: email, is_removable: false }]);
  const confirm = (who, code) => who.post("/api/v1/auth/confirm", { code });
  expect((await ann.post("/api/v1/auth/confirm/code")).status).toBe(202);
  const { code, link } = await nextCode(mailbox, email, /confirmation code/);
  expect(link).toBeUndefined();

  expect((await auth("code/verify", { email, code })).code).toBe("code_invalid");
  expect((await confirm(ann, (await askForCode(world, email)).code)).code).toBe("code_invalid");
  expect((await confirm(thief, code)).code).toBe("code_invalid");
  expect((await confirm(ann, "123456")).code).toBe("mfa_invalid");
  const { confirmation } = (await confirm(ann, code)).body;
  expect((await confirm(ann, code)).code).toBe("code_invalid");
  expect(tally(await times(9, () => confirm(thief, "00000000")))).toEqual({ 401: 8, 429: 1 });
  const change = { confirmation, new_password: "a first long password" };
  expect((await ann.post("/api/v1/auth/password", change)).status).toBe(204);
});
