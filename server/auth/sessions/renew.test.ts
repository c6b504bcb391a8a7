import { decodeJwt } from "jose";
import { describe, expect, test } from "vitest";
import { DAY, SECOND } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { codeAt } from "../../testing/authenticator.ts";
import { PASSWORD, signedIn } from "../../testing/client.ts";

const NEW = "a new long password";

/** Each of the three routes, and its status without `renew`. */
const ROUTES = {
  "changing the password": [
    204,
    (caller, more) =>
      caller.post("/api/v1/auth/password", {
        current_password: PASSWORD,
        new_password: NEW,
        ...more,
      }),
  ],
  "signing the others out": [
    204,
    (caller, more) => caller.delete("/api/v1/sessions/others", { password: PASSWORD, ...more }),
  ],
  "turning TOTP on": [
    200,
    async (caller, more, now = Date.now()) => {
      const setup = await caller.post("/api/v1/auth/totp/setup", { password: PASSWORD });
      const code = codeAt(setup.body.secret, now);
      const reply = await caller.post("/api/v1/auth/totp/enable", { code, ...more });
      if (reply.status === 200) expect(reply.body.recovery_codes).toHaveLength(10);
      return reply;
    },
  ],
};

describe.each(Object.entries(ROUTES))("%s", (_name, [plainStatus, act]) => {
  test("with renew, stops every copy of the session's tokens, and gives the caller a new one", async () => {
    const app = await startApp();
    const [ann, phone] = [await app.signUp("ann"), await app.signIn("ann")];
    const reply = await act(ann, { renew: true });
    const renewed = signedIn(app, reply);

    expect([reply.status, await ann.access(), await phone.access()]).toEqual([
      200,
      "token_revoked",
      "token_revoked",
    ]);
    expect((await app.refresh(ann.refresh_token)).code).toBe("refresh_invalid");
    expect([await renewed.access(), (await app.refresh(renewed.refresh_token)).status]).toEqual([
      "ok",
      200,
    ]);
  });

  test("with renew, does not lengthen the sign-in", async () => {
    const app = await startApp({ SESSION_MAX_TTL: "6d" });
    const first = await app.signUp("ann");
    app.clock.advance(5 * DAY);
    const ann = signedIn(app, await app.refresh(first.refresh_token));
    const { refresh_token } = (await act(ann, { renew: true }, app.clock.now())).body;
    app.clock.advance(DAY + SECOND);
    expect((await app.refresh(refresh_token)).code).toBe("refresh_invalid");
  });

  test("with renew by cookie, answers in the cookie whatever was asked", async () => {
    const app = await startApp();
    const { token } = await app.signUp("ann");
    const browser = app.with({ cookie: `gatehouse_access=${token}` });
    const { body, headers } = await act(browser, { renew: true, mode: "token" });
    expect(body).not.toHaveProperty("refresh_token");
    expect(headers.getSetCookie().join()).toContain(
      `gatehouse_refresh=${decodeJwt(body.token).sid}.`,
    );
  });

  test("with renew, does not bring back a session that another node has just ended", async () => {
    const app = await startApp();
    const ann = await app.signUp("ann");
    await app.db.deleteFrom("sessions").execute();
    expect((await act(ann, { renew: true })).code).toBe("token_revoked");
    expect((await app.login("ann")).status).toBe(200);
  });

  test("without renew, keeps the session, and tolerates none of its earlier tokens", async () => {
    const app = await startApp();
    const first = await app.signUp("ann");
    const ann = signedIn(app, await app.refresh(first.refresh_token));
    const reply = await act(ann, {});
    expect([reply.status, reply.body.token, await ann.access()]).toEqual([
      plainStatus,
      undefined,
      "ok",
    ]);
    expect((await app.refresh(first.refresh_token)).code).toBe("refresh_invalid");
  });

  test("without renew, a later lost reply still recovers", async () => {
    const app = await startApp();
    const ann = signedIn(app, await app.refresh((await app.signUp("ann")).refresh_token));
    await act(ann, {});
    await app.refresh(ann.refresh_token);
    app.clock.advance(60 * SECOND);
    expect((await app.refresh(ann.refresh_token)).status).toBe(200);
  });
});

test("a stolen access token cannot buy a session by signing the others out", async () => {
  const app = await startApp();
  const [ann, phone] = [await app.signUp("ann"), await app.signIn("ann")];
  const attempt = (more) => ann.delete("/api/v1/sessions/others", { renew: true, ...more });
  expect((await attempt({})).body.fields).toHaveProperty("password");
  expect((await attempt({ password: "a guess" })).code).toBe("invalid_credentials");
  expect([await ann.access(), await phone.access()]).toEqual(["ok", "ok"]);
});

test("a token that has outlasted its session's lowered lifetime cannot renew it", async () => {
  const app = await startApp();
  const { token } = await app.signUp("ann");
  const stricter = await startApp({ ...app.env, SESSION_IDLE_TTL: "1m" });
  stricter.clock.advance(61 * SECOND);
  const body = { renew: true, password: PASSWORD };
  expect((await stricter.as(token).delete("/api/v1/sessions/others", body)).code).toBe(
    "token_revoked",
  );
});
