import { expect, test, vi } from "vitest";
import { MINUTE } from "../../runtime/clock.ts";
import { movableClock, startApp } from "../../testing/app.ts";
import { codeAt, enableTotp } from "../../testing/authenticator.ts";
import { accountsAt, PASSWORD, tally, times } from "../../testing/client.ts";
import { runCli } from "../../testing/process.ts";
import { matchingStep } from "./codes.ts";

// RFC 6238 appendix B, SHA-1. Six digits are the last six of its eight.
test.each([
  [59, "94287082"],
  [1111111109, "07081804"],
  [1111111111, "14050471"],
  [1234567890, "89005924"],
  [2000000000, "69279037"],
  [20000000000, "65353130"],
])("at second %i the RFC's secret gives %s", (seconds, code) => {
  expect(matchingStep("GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ", code.slice(2), seconds * 1000)).toBe(
    Math.floor(seconds / 30),
  );
});

test("six characters that are no ASCII digits are a wrong code, not an error", () => {
  expect(matchingStep("GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ", "٢٨٧٠٨٢", 59_000)).toBeUndefined();
});

async function annWithTotp(settings = {}) {
  // From the start of a step, so that none ends during the test.
  const clock = movableClock();
  clock.advance(30_000 - (clock.now() % 30_000));
  const app = await startApp(settings, { clock });
  const [ann, phone] = [await app.signUp("ann"), await app.signIn("ann")];
  const login = async (code) => (await app.login("ann", PASSWORD, { code })).code ?? "ok";
  return { app, ann, phone, login, ...(await enableTotp(ann, clock.now)) };
}

test("turning it on ends the other sessions, and stores neither secret nor codes in the clear", async () => {
  const { app, ann, phone, secret, uri, recovery_codes } = await annWithTotp();
  expect(uri).toMatch(new RegExp(`^otpauth://totp/localhost:ann\\?.*secret=${secret}`));
  expect([await ann.access(), await phone.access(), new Set(recovery_codes).size]).toEqual([
    "ok",
    "token_revoked",
    10,
  ]);

  const stored = JSON.stringify(
    await times(2, (n) => app.db.selectFrom(["totp", "recovery_codes"][n]).selectAll().execute()),
  );
  for (const text of [secret, recovery_codes[0], recovery_codes[0].replaceAll("-", "")])
    expect(stored).not.toContain(text);
  expect((await ann.post("/api/v1/auth/totp/setup", { password: PASSWORD })).code).toBe("conflict");
});

test("a set-up needs the password, and does nothing until a right code finishes it", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  expect((await ann.post("/api/v1/auth/totp/setup", { password: "wrong" })).status).toBe(401);
  const { secret } = (await ann.post("/api/v1/auth/totp/setup", { password: PASSWORD })).body;
  expect((await ann.post("/api/v1/auth/totp/enable", { code: codeAt(secret, 0) })).code).toBe(
    "mfa_invalid",
  );
  expect((await app.login("ann")).status).toBe(200);
});

test("a change of password voids a set-up that was begun", async () => {
  const ann = await (await startApp()).signUp("ann");
  const { secret } = (await ann.post("/api/v1/auth/totp/setup", { password: PASSWORD })).body;
  await ann.post("/api/v1/auth/password", {
    current_password: PASSWORD,
    new_password: "a new long password",
  });
  expect(
    (await ann.post("/api/v1/auth/totp/enable", { code: codeAt(secret, Date.now()) })).code,
  ).toBe("mfa_invalid");
});

test("a code is asked for only after the right password, and works once, a step early or late", async () => {
  const { app, login, code } = await annWithTotp();
  expect((await app.login("ann", "wrong", { code: code(1) })).code).toBe("invalid_credentials");
  expect([
    await login(),
    await login(""),
    await login(code()),
    await login(code(2)),
    await login(code(-2)),
  ]).toEqual([
    ...["mfa_required", "mfa_required"],
    ...["mfa_invalid", "mfa_invalid", "mfa_invalid"],
  ]);
  expect([await login(code(1).replace(/^.../, "$& ")), await login(Number(code(-1)))]).toEqual([
    "ok",
    "ok",
  ]);
  expect([await login(code(1)), await login(code(-1))]).toEqual(["mfa_invalid", "mfa_invalid"]);
});

test("a code or a recovery code works once, even in parallel", async () => {
  const { app, login, code, recovery_codes } = await annWithTotp();
  for (const each of [code(1), recovery_codes[0].toUpperCase()]) {
    expect(tally(await times(5, () => app.login("ann", PASSWORD, { code: each })))).toEqual({
      200: 1,
      401: 4,
    });
  }
  expect(await login(recovery_codes[1].replaceAll("-", " "))).toBe("ok");
});

test("wrong codes are throttled per account, whatever the address", async () => {
  const { app, login, code } = await annWithTotp({ TRUST_PROXY: "127.0.0.1" });
  async function guess(count) {
    const replies = [];
    for (let n = 0; n < count; n++)
      replies.push(
        await accountsAt(app.from(`203.0.113.${n}`)).login("ann", PASSWORD, { code: "wrong" }),
      );
    return tally(replies);
  }
  expect([await guess(11), await login(code(1))]).toEqual([{ 401: 10, 429: 1 }, "rate_limited"]);
  app.clock.advance(15 * MINUTE);
  expect(await guess(10)).toEqual({ 401: 10 });
  app.clock.advance(15 * MINUTE);
  expect(await login(code())).toBe("rate_limited");
  app.clock.advance(30 * MINUTE);
  expect(await login(code())).toBe("ok");
});

test("wrong passwords do not count as wrong codes, and a new password does not clear those", async () => {
  const { app, ann, login, code } = await annWithTotp();
  await times(9, () => app.login("ann", "wrong"));
  expect([await login("wrong"), await login(code(1))]).toEqual(["mfa_invalid", "ok"]);

  for (let n = 0; n < 9; n++) await login("wrong");
  await ann.post("/api/v1/auth/password", { current_password: PASSWORD, new_password: PASSWORD });
  expect(await login(code(-1))).toBe("rate_limited");

  await (await app.signUpAdmin()).delete(`/api/v1/users/${ann.id}/totp`);
  expect((await enableTotp(await app.signIn("ann"), app.clock.now)).recovery_codes).toHaveLength(
    10,
  );
});

test("a code alone cannot draw new recovery codes, and the old ones die with the factor", async () => {
  const { app, ann, login, code, recovery_codes } = await annWithTotp();
  expect((await ann.post("/api/v1/auth/totp/enable", { code: code(1) })).code).toBe("conflict");
  await ann.post("/api/v1/auth/totp/disable", { password: PASSWORD, code: code(1) });
  // A set-up that was abandoned does not stand in the way of the next.
  await ann.post("/api/v1/auth/totp/setup", { password: PASSWORD });
  await enableTotp(ann, app.clock.now);
  expect(await login(recovery_codes[0])).toBe("mfa_invalid");
});

test("of two codes that turn it on at once, one does", async () => {
  const ann = await (await startApp()).signUp("ann");
  const { secret } = (await ann.post("/api/v1/auth/totp/setup", { password: PASSWORD })).body;
  const codes = [0, 30_000].map((ahead) => ({ code: codeAt(secret, Date.now() + ahead) }));
  const { body } = await ann.post("/trpc/auth.totp.enable,auth.totp.enable?batch=1", { ...codes });
  expect(body.flatMap(({ error }) => error?.data.reason ?? [])).toEqual(["conflict"]);
});

test("a sign-in that races with turning it on needs a code", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  vi.spyOn(app.services.hasher, "verify").mockImplementationOnce(() =>
    enableTotp(ann).then(() => "right"),
  );
  expect((await app.login("ann")).code).toBe("mfa_required");
});

test("turning it off needs the password and a code", async () => {
  const { ann, login, code } = await annWithTotp();
  const disable = async (password, given) =>
    (await ann.post("/api/v1/auth/totp/disable", { password, code: given })).code ?? "ok";
  expect([
    await disable("wrong", code(1)),
    await disable(PASSWORD, code(5)),
    await login(),
  ]).toEqual(["invalid_credentials", "mfa_invalid", "mfa_required"]);
  expect([await disable(PASSWORD, code(1)), await login()]).toEqual(["ok", "ok"]);
});

test.each([
  ["an admin", async (app) => (await app.signUpAdmin()).delete("/api/v1/users/1/totp")],
  ["the command line", (app) => runCli(["users", "reset-totp", "ann"], app.env)],
])("%s can reset it, which ends the sessions", async (_who, reset) => {
  const { app, ann, login } = await annWithTotp();
  await reset(app);
  await expect.poll(ann.access, { timeout: 5000 }).toBe("token_revoked");
  expect(await login()).toBe("ok");
});

test("new recovery codes take the password and a code, and end the old ones", async () => {
  const { ann, login, code, recovery_codes } = await annWithTotp();
  const renew = (password, given) =>
    ann.post("/api/v1/auth/totp/recovery-codes", { password, code: given });
  expect([(await renew("wrong", code(1))).code, (await renew(PASSWORD, code(5))).code]).toEqual([
    "invalid_credentials",
    "mfa_invalid",
  ]);
  const renewed = (await renew(PASSWORD, recovery_codes[0])).body.recovery_codes;
  expect([await login(recovery_codes[1]), await login(renewed[9])]).toEqual(["mfa_invalid", "ok"]);
});
