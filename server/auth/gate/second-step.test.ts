import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { MINUTE } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { codeAt, enableTotp } from "../../testing/authenticator.ts";
import { PASSWORD, signedIn, tally, times } from "../../testing/client.ts";
import { transports } from "../../testing/transports.ts";

const mfa = (app, route, body) => app.post(`/api/v1/auth/mfa${route}`, body);
const tokenFor = async (app, name = "ann") => (await app.login(name)).body.mfa_token;

async function startWithTotp() {
  const app = await startApp();
  const ann = await app.signUp("ann");
  return { app, ann, ...(await enableTotp(ann, app.clock.now)) };
}

test("an mfa_token survives a wrong code, works on another node, and gives one session", async () => {
  const { app, recovery_codes } = await startWithTotp();
  const other = await startApp(app.env);
  const { body } = await app.login("ann");
  expect(body).toMatchObject({ code: "mfa_required", factors: ["totp"] });
  const { mfa_token } = body;
  expect((await mfa(other, "", { mfa_token, code: "000000" })).code).toBe("mfa_invalid");

  const replies = await times(6, (n) =>
    mfa(n % 2 ? app : other, "", { mfa_token, code: recovery_codes[n] }),
  );
  expect(tally(replies)).toEqual({ 200: 1, 401: 5 });
  const grant = replies.find(({ status }) => status === 200).body;
  expect(decodeJwt(grant.token).amr).toEqual(["pwd", "otp", "mfa"]);
  // Those that lost the race have spent nothing.
  const unspent = recovery_codes[replies.findIndex(({ status }) => status === 401)];
  expect((await app.login("ann", PASSWORD, { code: unspent })).status).toBe(200);
  expect(app.logged.join()).not.toContain(mfa_token);
});

test("tRPC's error carries the token too", async () => {
  const { app, code } = await startWithTotp();
  const { body } = await app.post("/trpc/login", { username: "ann", password: PASSWORD });
  const input = { mfa_token: body.error.data.mfa_token, code: code(1) };
  expect((await transports.tRPC(app.url, "auth.mfa.verify", input)).data.user.username).toBe("ann");
});

test.each([
  ["five minutes", ({ app }) => app.clock.advance(5 * MINUTE)],
  ["a sign-out everywhere", ({ ann }) => ann.post("/api/v1/auth/logout", { everywhere: true })],
  [
    "a new password",
    ({ ann }) =>
      ann.post("/api/v1/auth/password", {
        current_password: PASSWORD,
        new_password: "another long one",
      }),
  ],
])("an mfa_token is void after %s", async (_name, change) => {
  const world = await startWithTotp();
  const mfa_token = await tokenFor(world.app);
  await change(world);
  const reply = await mfa(world.app, "", { mfa_token, code: world.recovery_codes[0] });
  expect(reply.code).toBe("mfa_token_invalid");
});

test("under REQUIRE_MFA a registration makes the account, and the first session needs a factor", async () => {
  const app = await startApp({ REQUIRE_MFA: "all" });
  const { status, body } = await app.post("/api/v1/auth/register", {
    username: "ann",
    password: PASSWORD,
  });
  expect([status, body.code, body.token]).toEqual([403, "mfa_enrollment_required", undefined]);
  const [{ mfa_token }, spare] = [body, await tokenFor(app)];
  const { secret } = (await mfa(app, "/totp/setup", { mfa_token })).body;
  expect((await mfa(app, "/totp/enable", { mfa_token, code: "000000" })).code).toBe("mfa_invalid");

  const done = await mfa(app, "/totp/enable", { mfa_token, code: codeAt(secret, Date.now()) });
  expect(done.body.recovery_codes).toHaveLength(10);
  expect((await app.refresh(signedIn(app, done).refresh_token)).status).toBe(200);
  // Whoever has only the password cannot replace the factor, with an earlier token or a new one.
  for (const mfa_token of [spare, await tokenFor(app)])
    expect((await mfa(app, "/totp/setup", { mfa_token })).code).toBe("mfa_token_invalid");
});

test("someone who has another factor must use it, and cannot enrol around it", async () => {
  const keys = [];
  const wayIn = { kind: "key", is: "factor", list: async () => keys };
  const app = await startApp(
    { REQUIRE_MFA: "admin" },
    { extensions: { modules: { keys: { wayIn } } } },
  );
  await expect(app.signUpAdmin("ann")).rejects.toThrow(/mfa_enrollment_required/);
  const early = await tokenFor(app);
  const { secret } = (await mfa(app, "/totp/setup", { mfa_token: early })).body;
  const code = codeAt(secret, Date.now());

  keys.push({ id: 1, is_usable: true });
  const { body } = await app.login("ann");
  expect(body).toMatchObject({ code: "mfa_required", factors: ["key"] });
  expect((await mfa(app, "", { mfa_token: body.mfa_token, code })).code).toBe("mfa_invalid");
  expect((await app.login("ann", PASSWORD, { code })).code).toBe("mfa_required");
  expect((await mfa(app, "/totp/setup", { mfa_token: early })).code).toBe("mfa_token_invalid");
  expect((await mfa(app, "/totp/enable", { mfa_token: early, code })).code).toBe(
    "mfa_token_invalid",
  );
  expect(await (await app.signUp("bob")).access()).toBe("ok");
});

test("a session that began with one factor ends at its next refresh once REQUIRE_MFA is set", async () => {
  const { app, ann } = await startWithTotp();
  const bob = await app.signUp("bob");
  const strict = await startApp({ ...app.env, REQUIRE_MFA: "all" });
  expect((await strict.refresh(bob.refresh_token)).code).toBe("refresh_invalid");
  expect((await strict.as(bob.token).get("/protected")).code).toBe("token_revoked");
  expect((await strict.refresh(ann.refresh_token)).status).toBe(200);
});

test("a refresh and a renewal keep amr and auth_time", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const { amr, auth_time } = decodeJwt(ann.token);
  app.clock.advance(MINUTE);
  const refreshed = await app.refresh(ann.refresh_token);
  const renewed = await ann.delete("/api/v1/sessions/others", { renew: true, password: PASSWORD });
  for (const { body } of [refreshed, renewed]) {
    expect(decodeJwt(body.token)).toMatchObject({ amr, auth_time });
    expect(body.confirmation).toBeUndefined();
  }
});

test.each([
  [{ REQUIRE_MFA: "true" }, /^REQUIRE_MFA must be all, none, or a list of roles/],
  [{ SIGN_IN_METHODS: "password,sms" }, /^SIGN_IN_METHODS must be one of: password/],
  [{ SIGN_IN_METHODS: "none" }, /Nobody could sign in/],
])("%o stops the start", (settings, message) =>
  expect(startApp(settings)).rejects.toThrow(message),
);
