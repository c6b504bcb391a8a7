import { expect, test } from "vitest";
import { MINUTE } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { codeAt, enableTotp } from "../../testing/authenticator.ts";
import { PASSWORD, signedIn } from "../../testing/client.ts";

async function start() {
  const app = await startApp();
  await app.signUp("ann");
  const reply = await app.login("ann");
  return { app, ann: signedIn(app, reply), confirmation: reply.body.confirmation };
}

const use = async (user, confirmation, more = {}) =>
  (await user.post("/api/v1/auth/change-email", { email: "a@example.com", confirmation, ...more }))
    .code;

test("a confirmation is good for five minutes, in its own session, under the same password", async () => {
  const { app, ann, confirmation } = await start();
  expect(await use(await app.signIn("ann"), confirmation)).toBe("confirmation_invalid");
  expect(await use(ann, confirmation.replace(/^\d/, "9"))).toBe("confirmation_invalid");
  expect(await use(ann, confirmation, { password: "a wrong one" })).toBe("invalid_credentials");
  expect(await use(ann, undefined)).toBe("invalid_input");
  expect(await use(ann, "")).toBe("invalid_input");
  app.clock.advance(4 * MINUTE);
  expect(await use(ann, confirmation)).toBeUndefined();
  app.clock.advance(MINUTE);
  expect(await use(ann, confirmation)).toBe("confirmation_invalid");

  const next = (await ann.post("/api/v1/auth/confirm", { password: PASSWORD })).body.confirmation;
  const change = { confirmation: next, new_password: "another long one" };
  expect((await ann.post("/api/v1/auth/password", change)).status).toBe(204);
  expect(await use(ann, next)).toBe("confirmation_invalid");
});

test("every route that asks for the password takes a confirmation", async () => {
  const { app, ann, confirmation } = await start();
  const totp = (route, body) => ann.post(`/api/v1/auth/totp/${route}`, { confirmation, ...body });
  const { secret } = (await totp("setup")).body;
  const first = (await totp("enable", { code: codeAt(secret, Date.now()) })).body.recovery_codes;
  const second = (await totp("recovery-codes", { code: first[0] })).body.recovery_codes;
  expect((await totp("disable", { code: second[0] })).status).toBe(204);
  expect((await ann.delete("/api/v1/sessions/others", { confirmation, renew: true })).status).toBe(
    200,
  );
  const { body } = await app.login("ann");
  expect((await app.as(body.token).delete("/api/v1/users/me", body)).status).toBe(204);
});

test("only a right password or code gives one, and a set-up that was never finished gives no code", async () => {
  const { app, ann, confirmation } = await start();
  const confirm = async (body) => (await ann.post("/api/v1/auth/confirm", body)).code;
  const { secret } = (await ann.post("/api/v1/auth/totp/setup", { confirmation })).body;
  expect(await confirm({ code: codeAt(secret, Date.now()) })).toBe("mfa_invalid");
  expect(await confirm({ password: "a wrong one" })).toBe("invalid_credentials");
  expect(await confirm({})).toBe("invalid_input");
  expect(await confirm({ confirmation })).toBe("invalid_input");
  expect(await confirm({ password: PASSWORD, code: "123456" })).toBe("invalid_input");

  const { code } = await enableTotp(ann, app.clock.now);
  expect(await confirm({ code: code(5) })).toBe("mfa_invalid");
  expect(await confirm({ code: code(1) })).toBeUndefined();
});
