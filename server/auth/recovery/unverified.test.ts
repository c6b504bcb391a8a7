import { expect, test, vi } from "vitest";
import { DAY, HOUR } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { enableTotp } from "../../testing/authenticator.ts";
import { accountsAt, PASSWORD } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { createUser } from "../accounts/create.ts";
import { expireRegistrations } from "../accounts/expiry.ts";
import { updateUser } from "../accounts/manage.ts";
import { findAccount } from "../accounts/store.ts";
import { setPassword } from "../passwords/change.ts";
import { sweep } from "../sweep.ts";

const NEW = "a new long password";
const STRICT = { REQUIRE_VERIFIED_EMAIL: "true" };

/** Someone has registered ANN, never verified it, and turned TOTP on. Then its reader resets. */
async function afterResetWithFactor() {
  const made = await startAppWithMail();
  const registrant = await made.app.signUp("ann", { email: ANN });
  const factor = await enableTotp(registrant);
  await made.auth("reset-password", { token: await made.resetToken(), password: NEW });
  const isVerified = async () => (await findAccount(made.app.db, "ann")).email_verified;
  return { ...made, ...factor, registrant, isVerified };
}

test("a reset keeps the factor, and the address is verified once the factor has been given too", async () => {
  const { app, code, registrant, isVerified } = await afterResetWithFactor();
  expect([
    await registrant.access(),
    (await app.login("ann", NEW)).code,
    await isVerified(),
  ]).toEqual(["token_revoked", "mfa_required", false]);
  const strict = await startApp({ ...app.env, ...STRICT });
  const { user } = (await strict.login("ann", NEW, { code: code(1) })).body;
  expect(user).toMatchObject({ email_verified: true, totp_enabled: true });
});

test("until then no verification link is sent, and a password that an operator sets proves no mailbox", async () => {
  const { app, auth, code, mailbox, isVerified } = await afterResetWithFactor();
  await auth("send-verification", { email: ANN });
  await mailbox.next(ANN, /^Reset/);

  await setPassword(app.services, await findAccount(app.db, "ann"), PASSWORD);
  expect((await app.login("ann", PASSWORD, { code: code(1) })).status).toBe(200);
  expect(await isVerified()).toBe(false);
});

test("the reader of a squatted address can release it, once, and register it", async () => {
  const { app, auth, resetToken } = await afterResetWithFactor();
  const token = await resetToken();
  const release = async () => (await auth("release-email", { token })).status;
  expect([await release(), await release()]).toEqual([204, 400]);
  expect(await findAccount(app.db, "ann")).toMatchObject({ email: null, totp_enabled: true });
  expect((await app.signUp("the-real-ann", { email: ANN })).user.email).toBe(ANN);
});

test("a verified address cannot be released, nor any by a verification link, and the link is kept", async () => {
  const { app, auth, mailbox, resetToken } = await startAppWithMail();
  await app.signUp("ann", { email: ANN });
  const verification = { token: (await mailbox.next(ANN, /^Verify/)).token };
  expect((await auth("release-email", verification)).status).toBe(400);
  await auth("verify-email", verification);

  const token = await resetToken();
  expect((await auth("release-email", { token })).code).toBe("conflict");
  expect((await auth("reset-password", { token, password: NEW })).status).toBe(204);
});

test("losing its address does not let an account past REQUIRE_VERIFIED_EMAIL", async () => {
  const { app, auth, resetToken } = await startAppWithMail(STRICT);
  await auth("register", { username: "squatter", email: ANN, password: PASSWORD });
  await auth("release-email", { token: await resetToken() });
  expect((await app.login("squatter")).code).toBe("email_unverified");
});

test("someone who mistyped their address corrects it with their password", async () => {
  const { app, auth, mailbox } = await startAppWithMail(STRICT);
  await auth("register", { username: "ann", email: "ann@exampel.com", password: PASSWORD });
  const mistyped = await mailbox.next("ann@exampel.com", /^Verify/);
  const correct = (more) =>
    auth("correct-email", { username: "ann", password: PASSWORD, new_email: ANN, ...more });
  expect([
    (await correct({ password: "wrong" })).code,
    (await correct({ username: "x" })).code,
  ]).toEqual(["invalid_credentials", "invalid_credentials"]);

  expect([(await correct()).status, (await app.login("ann")).code]).toEqual([
    202,
    "email_unverified",
  ]);
  await auth("verify-email", { token: (await mailbox.next(ANN, /new address/)).token });
  expect((await app.signIn(ANN)).user).toMatchObject({ username: "ann", email_verified: true });
  expect((await auth("verify-email", { token: mistyped.token })).status).toBe(400);
  expect((await correct()).code).toBe("conflict");
});

test("a correction needs the second factor, and cannot overrule an admin's choice", async () => {
  const lax = await startApp();
  const { code } = await enableTotp(await lax.signUp("ann", { email: ANN }));
  await createUser(lax.services, { username: "bob", email: "bob@example.com", password: PASSWORD });
  const app = await startApp({ ...lax.env, ...STRICT });
  async function correct(username, more = {}) {
    const body = { username, password: PASSWORD, new_email: "new@example.com", ...more };
    return (await app.post("/api/v1/auth/correct-email", body)).code ?? "ok";
  }
  expect([
    await correct("ann"),
    await correct("ann", { code: code(9) }),
    await correct("ann", { code: code(1) }),
    await correct("bob"),
  ]).toEqual(["mfa_required", "mfa_invalid", "ok", "conflict"]);
});

test("a registration that is never verified frees its name after seven days, and no other account does", async () => {
  const { app, auth, mailbox } = await startAppWithMail(STRICT);
  const lax = await startApp({ ...app.env, REQUIRE_VERIFIED_EMAIL: "false" });
  await lax.stopBackgroundWork();
  const register = (username, email = `${username}@example.com`) =>
    auth("register", { username, email, password: PASSWORD });
  for (const name of ["abandoned", "verified", "banned", "signed-in"]) await register(name);
  await auth("verify-email", {
    token: (await mailbox.next("verified@example.com", /^Verify/)).token,
  });
  await register("turned-away", "verified@example.com");
  await updateUser(app.services, { id: (await findAccount(app.db, "banned")).id, disabled: true });
  await lax.signIn("signed-in");
  await lax.signUp("earlier", { email: "earlier@example.com" });
  await createUser(app.services, {
    username: "made",
    email: "made@example.com",
    password: PASSWORD,
  });

  async function namesAfter(ms, node = app) {
    node.clock.advance(ms);
    await Promise.all([expireRegistrations(node.services), sweep(node.services)]);
    const rows = await app.db
      .selectFrom("usernames")
      .select("username_key")
      .orderBy("id")
      .execute();
    return rows.map((row) => row.username_key);
  }
  expect(await namesAfter(7 * DAY - HOUR)).toHaveLength(7);
  expect(await namesAfter(8 * DAY, lax)).toContain("abandoned");
  expect(await namesAfter(HOUR)).toEqual(["verified", "banned", "signed-in", "earlier", "made"]);
  await register("abandoned");
  expect((await app.login("abandoned")).code).toBe("email_unverified");
});

test("an account can have five addresses mailed in an hour, and a network twenty", async () => {
  const { app, mailbox, allSent } = await startAppWithMail({ TRUST_PROXY: "127.0.0.1" });
  let strangers = 0;
  async function changes(caller, count) {
    const statuses = [];
    for (let n = 0; n < count; n++) {
      const body = { email: `stranger${strangers++}@example.com`, password: PASSWORD };
      statuses.push((await caller.post("/api/v1/auth/change-email", body)).status);
    }
    return statuses.filter((status) => status === 202).length;
  }
  const ann = await app.signUp("ann");
  expect([await changes(ann, 6), await changes(ann.from("203.0.113.9"), 1)]).toEqual([5, 0]);
  for (const name of ["b", "c", "d"]) expect(await changes(await app.signUp(name), 5)).toBe(5);
  const last = await app.signUp("e");
  expect([await changes(last, 1), await changes(last.from("203.0.113.9"), 1)]).toEqual([0, 1]);
  await allSent();
  expect(mailbox.received).toHaveLength(21);
});

test("registrations from one network have a hundred addresses mailed in an hour", async () => {
  const { app, mailbox, allSent } = await startAppWithMail({ TRUST_PROXY: "127.0.0.1" });
  const sent = { kind: "mail", network: "127.0.0.1", stranger: false, failed: true };
  const earlier = Array.from({ length: 99 }, (_, n) => ({
    ...sent,
    subject: `${n}`,
    created_at: new Date(),
  }));
  await app.db.insertInto("attempts").values(earlier).execute();
  for (const name of ["a", "b"]) await app.signUp(name, { email: `${name}@example.com` });
  await accountsAt(app.from("203.0.113.9")).signUp("c", { email: "c@example.com" });
  await allSent();
  expect(mailbox.received.map(({ to }) => to).sort()).toEqual(["a@example.com", "c@example.com"]);
  expect(app.logged.join()).toContain("too many were asked for");
});

test("a registration that is verified just as it expires is kept", async () => {
  const app = await startApp(STRICT);
  await app.stopBackgroundWork();
  await app.post("/api/v1/auth/register", { username: "ann", email: ANN, password: PASSWORD });
  app.clock.advance(7 * DAY);
  // The verification commits after the account was picked, and before it is locked.
  vi.spyOn(app.db, "transaction").mockImplementationOnce(() => ({
    async execute(work) {
      await updateUser(app.services, { id: 1, email_verified: true });
      return app.db.transaction().execute(work);
    },
  }));
  await expireRegistrations(app.services);
  expect((await app.login("ann")).status).toBe(200);
});

test("a sign-in that races with the release of its address does not get past the requirement", async () => {
  const { app, code, resetToken } = await afterResetWithFactor();
  const [strict, token] = [await startApp({ ...app.env, ...STRICT }), await resetToken()];
  vi.spyOn(strict.services.hasher, "verify").mockImplementationOnce(async () => {
    await app.post("/api/v1/auth/release-email", { token });
    return "right";
  });
  expect((await strict.login("ann", NEW, { code: code(1) })).code).toBe("email_unverified");
});

test("a squatter cannot have a contested address verified by correcting it to itself", async () => {
  const { auth, mailbox } = await startAppWithMail(STRICT);
  for (const password of [PASSWORD, NEW]) await auth("register", { email: ANN, password });
  await mailbox.next(ANN, /already have/);
  await auth("correct-email", { email: ANN, password: PASSWORD, new_email: ANN.toUpperCase() });
  expect((await mailbox.next(ANN, /^Reset|new address/)).subject).toMatch(/^Reset/);
});

test("a registration that a node of the last release verified does not expire", async () => {
  const app = await startApp(STRICT);
  await app.post("/api/v1/auth/register", { username: "ann", email: ANN, password: PASSWORD });
  await app.db.updateTable("users").set({ email_verified: true }).execute();
  app.clock.advance(8 * DAY);
  await expireRegistrations(app.services);
  expect((await app.login("ann")).status).toBe(200);
});
