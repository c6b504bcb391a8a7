import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE, SECOND } from "../../runtime/clock.ts";
import { startApp, stoppedClock } from "../../testing/app.ts";
import { tally, times } from "../../testing/client.ts";
import { updateUser } from "../accounts/manage.ts";
import { Secrets } from "../secrets/secrets.ts";
import { sweep } from "../sweep.ts";

async function annSignedIn(settings = {}) {
  const app = await startApp(settings, { clock: stoppedClock() });
  const ann = await app.signUp("ann");
  /** The next refresh token, or the code of the refusal. */
  const next = async (token) => {
    const { body } = await app.refresh(token);
    return body.refresh_token ?? body.code;
  };
  return { app, ann, next, first: ann.refresh_token };
}

test("a refresh gives a new pair of tokens", async () => {
  const { app, ann, first } = await annSignedIn();
  const { body } = await app.refresh(first);
  expect(body).toMatchObject({ token_type: "Bearer", expires_in: 900, user: ann.user });
  expect(body.refresh_token).not.toBe(first);
  expect((await app.as(body.token).get("/protected")).status).toBe(200);
});

test("20 parallel refreshes agree on one successor", async () => {
  const { app, next, first } = await annSignedIn();
  const replies = await times(20, () => app.refresh(first));
  expect(tally(replies)).toEqual({ 200: 20 });
  const successors = new Set(replies.map(({ body }) => body.refresh_token));
  expect(successors.size).toBe(1);
  expect(await next([...successors][0])).toMatch(/^\d+\.2\./);
});

test("after a lost reply the previous token works for a day, and no longer", async () => {
  const { app, next, first } = await annSignedIn();
  const second = await next(first);
  app.clock.advance(23 * HOUR);
  expect([await next(first), await next(first)]).toEqual([second, second]);
  app.clock.advance(2 * HOUR);
  expect([await next(first), await next(second)]).toEqual(["refresh_invalid", "refresh_invalid"]);
});

test("an older token works for 10 seconds; then it ends that session alone", async () => {
  const { app, ann, next, first } = await annSignedIn();
  const phone = await app.signIn("ann");
  const third = await next(await next(first));
  expect(await next(first)).toBe(third);

  app.clock.advance(11 * SECOND);
  expect([await next(first), await next(third)]).toEqual(["refresh_invalid", "refresh_invalid"]);
  expect([await ann.access(), await phone.access()]).toEqual(["token_revoked", "ok"]);
});

test("the 21st repeat is a replay", async () => {
  const { ann, next, first } = await annSignedIn();
  const second = await next(first);
  for (let repeat = 1; repeat <= 20; repeat++) expect(await next(first)).toBe(second);
  expect([await next(first), await ann.access()]).toEqual(["refresh_invalid", "token_revoked"]);
});

test("a thief and the owner cannot take turns", async () => {
  const { app, ann, next, first } = await annSignedIn();
  const second = await next(first);
  app.clock.advance(60 * SECOND);
  expect(await next(first)).toBe(second);
  await next(second);
  app.clock.advance(60 * SECOND);
  expect([await next(second), await ann.access()]).toEqual(["refresh_invalid", "token_revoked"]);
});

test("a token with a bad MAC ends nothing", async () => {
  const { app, ann, next, first } = await annSignedIn();
  const [id, , mac] = first.split(".");
  for (const forged of [
    `${id}.5.${mac}`,
    `${id}.0.${"A".repeat(43)}`,
    `${id}.00.${mac}`,
    ann.token.slice(0, 200),
  ]) {
    expect(await next(forged)).toBe("refresh_invalid");
    expect((await app.post("/api/v1/auth/logout", { refresh_token: forged })).status).toBe(401);
  }
  expect([await ann.access(), await next(first)]).toEqual([
    "ok",
    expect.stringMatching(/^\d+\.1\./),
  ]);
});

test("a token is no good for another user's session that has the same id", async () => {
  const { app, next, first } = await annSignedIn();
  const bob = await app.signUp("bob");
  await app.db.updateTable("sessions").set({ user_id: bob.id }).execute();
  expect(await next(first)).toBe("refresh_invalid");
});

test("a token from ahead of the session, as after a restore, is a replay", async () => {
  const { app, ann, next, first } = await annSignedIn();
  const second = await next(first);
  await app.db.updateTable("sessions").set({ counter: 0 }).execute();
  expect([await next(second), await ann.access()]).toEqual(["refresh_invalid", "token_revoked"]);
});

test("a session ends when it has been idle too long", async () => {
  const { app, next, first } = await annSignedIn();
  app.clock.advance(7 * DAY);
  expect(await next(first)).toBe("refresh_invalid");
});

test("a session in use ends at its absolute lifetime, and no token outlives it", async () => {
  const { app, next, first } = await annSignedIn({ SESSION_MAX_TTL: "12d" });
  app.clock.advance(6 * DAY);
  const second = await next(first);
  app.clock.advance(6 * DAY - 60 * SECOND);
  const { body } = await app.refresh(second);
  expect(body.expires_in).toBeLessThanOrEqual(61);
  app.clock.advance(62 * SECOND);
  expect(await next(body.refresh_token)).toBe("refresh_invalid");
  expect((await app.as(body.token).get("/protected")).code).toBe("token_expired");
});

test.each(["SESSION_MAX_TTL", "SESSION_IDLE_TTL"])(
  "lowering %s ends an older session at its next refresh",
  async (setting) => {
    const { app, ann, first } = await annSignedIn();
    await app.close();
    const stricter = await startApp({ ...app.env, [setting]: "1m" }, { clock: app.clock });
    stricter.clock.advance(61 * SECOND);
    expect((await stricter.refresh(first)).code).toBe("refresh_invalid");
    expect((await stricter.as(ann.token).get("/protected")).code).toBe("token_revoked");
  },
);

test("raising the lifetimes does not bring an expired session back", async () => {
  const { app, first } = await annSignedIn({ SESSION_IDLE_TTL: "1m" });
  const laxer = await startApp({ ...app.env, SESSION_IDLE_TTL: "7d" }, { clock: app.clock });
  laxer.clock.advance(61 * SECOND);
  expect((await laxer.refresh(first)).code).toBe("refresh_invalid");
});

test("a copy that is used every five seconds does not keep the owner's old token in its grace", async () => {
  const { app, ann, next, first } = await annSignedIn();
  let copy = first;
  for (let use = 0; use < 4; use++) {
    copy = await next(copy);
    app.clock.advance(5 * SECOND);
  }
  expect([await next(first), await next(copy)]).toEqual(["refresh_invalid", "refresh_invalid"]);
  expect(await ann.access()).toBe("token_revoked");
});

test("the secret and an access token are not enough to make a refresh token", async () => {
  const APP_SECRET = "a secret that somebody else has learnt";
  const { ann, next, first } = await annSignedIn({ APP_SECRET });
  const { sid, uid } = decodeJwt(ann.token);
  const made = `${sid}.0.${Secrets.derivedFrom(APP_SECRET).mac("refresh", sid, 0, uid)}`;
  expect([await next(made), await next(first)]).toEqual([
    "refresh_invalid",
    expect.stringMatching(/^\d+\.1\./),
  ]);
});

test.each([
  ["a ban", (app, ann) => updateUser(app.services, { id: ann.id, disabled: true })],
  ["a logout", (app, _ann, refresh_token) => app.post("/api/v1/auth/logout", { refresh_token })],
])("%s stops a token that has outlasted its session's lowered lifetime", async (_name, end) => {
  const { app, ann, first } = await annSignedIn({ ACCESS_TOKEN_TTL: "1h" });
  const stricter = await startApp({ ...app.env, SESSION_IDLE_TTL: "1m" }, { clock: app.clock });
  const { refresh_token } = (await stricter.refresh(first)).body;
  stricter.clock.advance(50 * MINUTE);
  await sweep(stricter.services);
  await end(stricter, ann, refresh_token);
  expect((await stricter.as(ann.token).get("/protected")).code).toBe("token_revoked");
});
