import fc from "fast-check";
import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { DAY, HOUR } from "../../runtime/clock.ts";
import { startApp, stoppedClock } from "../../testing/app.ts";
import { PASSWORD, times } from "../../testing/client.ts";
import { CredentialCache } from "../../verify/credential-cache.ts";
import { updateUser } from "../accounts/manage.ts";
import { transaction } from "../call.ts";
import { endHeldBy, startChild } from "./children.ts";
import { issueGrant } from "./grant.ts";
import { spendRefreshToken } from "./refresh.ts";
import { makeRefreshToken } from "./refresh-token.ts";

/** A child of the session that `token` names, with a token that shows whether it is live. */
async function childOf({ services }, token, more = {}) {
  const { uid: userId, sid: parentId } = decodeJwt(token);
  const child = { kind: "test", holder: "app", userId, parentId, ...more };
  return issueGrant(services, await transaction(services, (tx) => startChild(tx, child)), {});
}

const getsIn = async (app, token) => (await app.as(token).get("/protected")).status === 200;

test("a child works exactly until it, or a session that it depends on, is ended", async () => {
  const app = await startApp({ RATE_LIMIT: "off" }, { clock: stoppedClock() });
  const [pick, is] = [fc.nat(20), fc.constant];
  const holder = fc.constantFrom("a", "b");
  const step = fc.oneof(
    { weight: 2, arbitrary: fc.record({ kind: is("signIn") }) },
    {
      weight: 8,
      arbitrary: fc.record({ kind: is("derive"), pick, holder, isDetached: fc.boolean() }),
    },
    { weight: 3, arbitrary: fc.record({ kind: is("logout"), pick }) },
    {
      weight: 2,
      arbitrary: fc.record({ kind: fc.constantFrom("withdraw", "others", "ban"), pick, holder }),
    },
  );
  const seen = { orphaned: 0, refused: 0 };
  let people = 0;

  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 16 }), async (steps) => {
      const { user, token } = await app.signUp(`person${++people}`);
      const sessions = [{ token }];
      const isLive = (session) => !session.ended && (!session.parent || isLive(session.parent));
      const end = (which) =>
        sessions.filter(which).map((each) => Object.assign(each, { ended: true }));

      const STEPS = {
        signIn: async () => sessions.push({ token: (await app.signIn(user.username)).token }),
        async derive(from, { holder, isDetached }) {
          const child = await childOf(app, from.token, { holder, isDetached }).catch(
            () => undefined,
          );
          expect(Boolean(child)).toBe(isLive(from));
          if (child)
            sessions.push({ token: child.token, holder, parent: isDetached ? undefined : from });
          else seen.refused++;
        },
        async logout(session) {
          await app.as(session.token).post("/api/v1/auth/logout");
          session.ended = true;
        },
        async withdraw(_session, { holder }) {
          await transaction(app.services, (tx) =>
            endHeldBy(tx, { kind: "test", holder, userId: user.id }),
          );
          end((each) => each.holder === holder);
        },
        async others(session) {
          if (session.holder || !isLive(session)) return;
          await app.as(session.token).delete("/api/v1/sessions/others");
          end((each) => each !== session);
        },
        async ban() {
          for (const disabled of [true, false])
            await updateUser(app.services, { id: user.id, disabled });
          end(() => true);
        },
      };
      for (const each of steps) {
        await STEPS[each.kind](
          sessions.at(-1 - ((each.pick ?? 0) % Math.min(4, sessions.length))),
          each,
        );
        for (const session of sessions)
          expect(await getsIn(app, session.token)).toBe(isLive(session));
      }
      seen.orphaned += sessions.filter((each) => !each.ended && !isLive(each)).length;
    }),
    { seed: 20_261_221, numRuns: 12 },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
});

test("children that are made while their parent signs out do not outlive it", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const made = await times(12, (n) =>
    n === 6 ? ann.post("/api/v1/auth/logout") : childOf(app, ann.token).catch(() => ({})),
  );
  for (const { token } of made.filter(({ token }) => token))
    expect(await getsIn(app, token)).toBe(false);
});

test("a child is no device, is no sign-in's refresh token, and cannot change credentials", async () => {
  const app = await startApp();
  const ann = await app.signUpAdmin("ann");
  const child = await childOf(app, ann.token);
  expect((await ann.get("/api/v1/sessions")).body.total).toBe(1);
  expect((await ann.get("/api/v1/admin/overview")).body.active_sessions).toBe(1);
  expect((await app.refresh(child.refresh_token)).code).toBe("refresh_invalid");
  for (const route of ["confirm", "totp/setup", "totp/enable"]) {
    const body = route === "totp/enable" ? { code: "123456" } : { password: PASSWORD };
    expect((await app.as(child.token).post(`/api/v1/auth/${route}`, body)).code).toBe("forbidden");
  }
});

test("a child that is in use keeps its sign-in from going idle, but not past its longest life", async () => {
  const app = await startApp({ SESSION_MAX_TTL: "20d" }, { clock: stoppedClock() });
  const ann = await app.signUp("ann");
  app.clock.advance(DAY);
  let token = (await childOf(app, ann.token)).refresh_token;
  async function useAfter(ms) {
    app.clock.advance(ms);
    const { session } = await spendRefreshToken(app.services, token, () => true);
    token = makeRefreshToken(app.services.secrets, session);
  }
  for (let n = 0; n < 3; n++) await useAfter(6 * DAY);
  expect((await app.refresh(ann.refresh_token)).status).toBe(200);
  await expect(useAfter(DAY)).rejects.toMatchObject({ code: "refresh_invalid" });
});

test("signing in again in one browser keeps the children, unless it is someone else", async () => {
  const app = await startApp();
  await Promise.all([app.signUp("ann"), app.signUp("bob")]);
  let cookie = "";
  async function signIn(username) {
    const reply = await app
      .with({ cookie })
      .post("/login", { username, password: PASSWORD, mode: "cookie" });
    cookie = reply.headers
      .getSetCookie()
      .map((line) => line.split(";")[0])
      .join("; ");
    return reply.body.token;
  }
  const child = await childOf(app, await signIn("ann"));
  await signIn("ann");
  expect(await getsIn(app, child.token)).toBe(true);
  await signIn("bob");
  expect(await getsIn(app, child.token)).toBe(false);
});

test("a cached credential is looked up once, and again after an hour or its session's end", async () => {
  const { services, clock } = await startApp({}, { clock: stoppedClock() });
  const revocations = services.revocations.list;
  const cache = new CredentialCache({ ...services, revocations });
  let lookups = 0;
  const check = () => cache.check("key", async () => ({ value: ++lookups, sessionId: 7 }));
  expect([...(await times(3, check)), await check()]).toEqual([1, 1, 1, 1]);
  clock.advance(HOUR);
  expect([await check(), await check()]).toEqual([2, 2]);
  revocations.add([7]);
  expect([await check(), lookups]).toEqual([undefined, 3]);
});
