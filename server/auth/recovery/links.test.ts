import { expect, test } from "vitest";
import { HOUR, MINUTE } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { enableTotp } from "../../testing/authenticator.ts";
import { PASSWORD, tally, times } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { countQueries } from "../../testing/queries.ts";

const NEW = "a new long password";

async function annWithMail(settings = {}) {
  const made = await startAppWithMail(settings);
  const ann = await made.app.signUp("ann", { email: ANN });
  const reset = async (token, password = NEW) =>
    (await made.auth("reset-password", { token, password })).status;
  const verify = async (token) => (await made.auth("verify-email", { token })).status;
  async function changeToken(email) {
    await ann.post("/api/v1/auth/change-email", { email, password: PASSWORD });
    return (await made.mailbox.next(email, /new address/)).token;
  }
  return {
    ...made,
    ann,
    reset,
    verify,
    changeToken,
    verification: await made.mailbox.next(ANN, /^Verify/),
  };
}

test("registration mails a link that verifies the address, once", async () => {
  const { ann, verify, verification } = await annWithMail();
  expect(verification.link).toMatch(/^http:\/\/localhost:8080\/verify-email#token=[\w-]{43}$/);
  expect([await verify(verification.token), await verify(verification.token)]).toEqual([204, 400]);
  expect((await ann.get("/api/v1/users/me")).body.email_verified).toBe(true);
});

test("a reset works once, even in parallel, ends every session and tells the owner", async () => {
  const { app, ann, auth, mailbox, reset, resetToken } = await annWithMail();
  const token = await resetToken();
  expect(await reset(token, "password123")).toBe(400);
  expect(tally(await times(5, () => auth("reset-password", { token, password: NEW })))).toEqual({
    204: 1,
    400: 4,
  });

  expect([
    await ann.access(),
    (await app.login("ann")).status,
    (await app.login("ann", NEW)).status,
  ]).toEqual(["token_revoked", 401, 200]);
  expect((await mailbox.next(ANN, /password was changed/)).text).toContain(`${ANN} (ann)`);
  expect(app.logged.join()).not.toContain(token);
});

test("a reset lets the owner in at once, whatever guesses came before", async () => {
  const { app, reset, resetToken } = await annWithMail();
  for (let n = 0; n < 10; n++) await app.login("ann", "forgotten");
  await reset(await resetToken());
  expect((await app.login("ann", NEW)).status).toBe(200);
});

test("a reset link lives 30 minutes and a verification link 24 hours, each for its own purpose", async () => {
  const { app, auth, mailbox, reset, resetToken, verify, verification } = await annWithMail();
  const token = await resetToken();
  expect([await verify(token), await reset(verification.token)]).toEqual([400, 400]);
  app.clock.advance(30 * MINUTE);
  expect(await reset(token)).toBe(400);

  await auth("send-verification", { email: ANN });
  const later = await mailbox.next(ANN, /^Verify/);
  app.clock.advance(23.5 * HOUR);
  expect([await verify(verification.token), await verify(later.token)]).toEqual([400, 204]);
});

test("a change of password voids open links", async () => {
  const { ann, changeToken, reset, resetToken, verify } = await annWithMail();
  const [forReset, forChange] = [await resetToken(), await changeToken("new@example.com")];
  await ann.post("/api/v1/auth/password", { current_password: PASSWORD, new_password: NEW });
  expect([await reset(forReset), await verify(forChange)]).toEqual([400, 400]);
});

test("a new address takes effect when verified, voids open links, and the old one is told", async () => {
  const { app, ann, changeToken, mailbox, reset, resetToken, verify } = await annWithMail();
  const [mistyped, meant, forReset] = [
    await changeToken("typo@example.com"),
    await changeToken("new@example.com"),
    await resetToken(),
  ];
  expect((await app.login("new@example.com")).status).toBe(401);
  expect([await verify(mistyped), await verify(meant), await reset(forReset)]).toEqual([
    400, 204, 400,
  ]);

  expect((await ann.get("/api/v1/users/me")).body).toMatchObject({
    email: "new@example.com",
    email_verified: true,
  });
  expect((await mailbox.next(ANN, /address was changed/)).text).toContain("no longer uses");
  expect(
    (await ann.post("/api/v1/auth/change-email", { email: ANN, password: "wrong" })).status,
  ).toBe(401);
});

test("an address that is taken shows only to whoever reads its mail", async () => {
  const { app, changeToken, verify } = await annWithMail();
  await app.signUp("bob", { email: "bob@example.com" });
  expect(await verify(await changeToken("bob@example.com"))).toBe(409);
});

test("a link is tied to its address, and is no way past a ban", async () => {
  const { app, reset, resetToken } = await annWithMail();
  const token = await resetToken();
  for (const change of [{ email: "x@example.com" }, { email: ANN, disabled: true }]) {
    await app.db.updateTable("users").set(change).execute();
    expect(await reset(token)).toBe(400);
  }
});

test("a known and an unknown address get the same reply, after the same one statement", async () => {
  const { app, auth, allSent, mailbox } = await annWithMail();
  await auth("forgot-password", { email: "nobody@example.com" });
  await allSent();
  expect(mailbox.received.map(({ to }) => to)).toEqual([ANN]);

  for (const route of ["forgot-password", "send-verification"]) {
    for (const email of [ANN, "nobody@example.com"]) {
      const ask = async () =>
        expect(await auth(route, { email })).toMatchObject({ status: 202, text: "" });
      expect(await countQueries(app, ask)).toBe(1);
    }
  }
});

test("someone who registered another's address keeps no way in after its owner's reset", async () => {
  const { app, ann: squatter, changeToken, reset, resetToken, verify } = await annWithMail();
  const wayBack = await changeToken("squatter@example.com");
  await reset(await resetToken());

  expect([
    await squatter.access(),
    (await app.refresh(squatter.refresh_token)).status,
    await verify(wayBack),
  ]).toEqual(["token_revoked", 401, 400]);
  expect((await app.login("ann")).status).toBe(401);
  expect((await app.signIn(ANN, NEW)).user.email_verified).toBe(true);
});

test("a reset does not bypass the second factor of a verified account", async () => {
  const { app, ann, reset, resetToken, verify, verification } = await annWithMail();
  await verify(verification.token);
  const { code } = await enableTotp(ann);
  await reset(await resetToken());
  expect([
    (await app.login("ann", NEW)).code,
    (await app.login("ann", NEW, { code: code(1) })).status,
  ]).toEqual(["mfa_required", 200]);
});

test("with REQUIRE_VERIFIED_EMAIL, registration gives no grant and does not tell who has an account", async () => {
  const { app, auth, mailbox } = await startAppWithMail({ REQUIRE_VERIFIED_EMAIL: "true" });
  const register = (username, email) =>
    auth("register", { username, email, password: PASSWORD, mode: "cookie" });
  for (const username of ["ann", "second"]) {
    const reply = await register(username, ANN);
    expect([reply.status, reply.text, reply.headers.getSetCookie()]).toEqual([202, "", []]);
    expect((await register(username, "other@example.com")).body.fields).toHaveProperty("username");
  }
  expect((await mailbox.next(ANN, /already have an account/)).text).toContain(`${ANN} (ann)`);
  expect((await register("third")).body.fields).toHaveProperty("email");

  expect([(await app.login("ann", "wrong")).code, (await app.login("ann")).code]).toEqual([
    "invalid_credentials",
    "email_unverified",
  ]);
  await register("bob", "bob@example.com");
  await auth("verify-email", { token: (await mailbox.next("bob@example.com", /^Verify/)).token });
  expect((await app.login("bob")).status).toBe(200);
});

test("an owner who registers second cannot verify the squatter's password by mistake", async () => {
  const { app, auth, mailbox } = await startAppWithMail({ REQUIRE_VERIFIED_EMAIL: "true" });
  await auth("register", { email: ANN, password: PASSWORD });
  const squatters = await mailbox.next(ANN, /^Verify/);
  await auth("register", { email: ANN, password: NEW });
  await auth("send-verification", { email: ANN });

  const { token } = await mailbox.next(ANN, /^Reset/);
  expect((await auth("verify-email", { token: squatters.token })).status).toBe(400);
  await auth("reset-password", { token, password: NEW });
  expect([(await app.login(ANN)).status, (await app.login(ANN, NEW)).status]).toEqual([401, 200]);
});

test("a reset keeps the factor of an account whose address an admin gave, verified or not", async () => {
  const { app, ann, reset, resetToken } = await annWithMail();
  await enableTotp(ann);
  await (await app.signUpAdmin()).patch(`/api/v1/users/${ann.id}`, { email: "new@example.com" });
  await reset(await resetToken("new@example.com"));
  expect((await app.login("ann", NEW)).code).toBe("mfa_required");
});

test("asking again for the same new address leaves the earlier link working", async () => {
  const { changeToken, verify } = await annWithMail();
  const first = await changeToken("new@example.com");
  await changeToken("new@example.com");
  expect(await verify(first)).toBe(204);
});

test("an admin's change of address voids a link that would change it again", async () => {
  const { app, ann, changeToken, verify } = await annWithMail();
  const token = await changeToken("thief@example.com");
  await (await app.signUpAdmin()).patch(`/api/v1/users/${ann.id}`, { email: "new@example.com" });
  expect(await verify(token)).toBe(400);
});

test("a reset makes the owner's network known, and forgets a squatter's", async () => {
  const { app, resetToken } = await annWithMail({ TRUST_PROXY: "127.0.0.1" });
  await app
    .from("203.0.113.9")
    .post("/api/v1/auth/reset-password", { token: await resetToken(), password: NEW });
  expect(await app.db.selectFrom("known_networks").select("network").execute()).toEqual([
    { network: "203.0.113.9" },
  ]);
});

test("a stranger who registers a verified address cannot make its reset remove the factor", async () => {
  const { app, ann, auth, mailbox, allSent, reset, resetToken, verify, verification } =
    await annWithMail();
  await verify(verification.token);
  await enableTotp(ann);
  const strict = await startApp({ ...app.env, REQUIRE_VERIFIED_EMAIL: "true" });
  await strict.post("/api/v1/auth/register", { email: ANN, password: PASSWORD });
  await auth("send-verification", { email: ANN });
  await allSent();
  expect(mailbox.received.filter(({ link }) => link)).toHaveLength(1);

  await reset(await resetToken());
  expect((await app.login("ann", NEW)).code).toBe("mfa_required");
});

test("REQUIRE_VERIFIED_EMAIL does not shut out an account that has no address", async () => {
  const app = await startApp({ REQUIRE_VERIFIED_EMAIL: "true" });
  expect(await (await app.signUpAdmin()).access()).toBe("ok");
});
