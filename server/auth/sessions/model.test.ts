import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { DAY, HOUR, MINUTE, SECOND } from "../../runtime/clock.ts";
import { startApp, stoppedClock } from "../../testing/app.ts";
import { times } from "../../testing/client.ts";
import { addAccount, newAccountFields } from "../accounts/create.ts";
import { updateUser } from "../accounts/manage.ts";
import { transaction } from "../call.ts";
import { startChild } from "./children.ts";
import { issueGrant } from "./grant.ts";
import { startSession } from "./start.ts";

// These tests hold the server to what docs/sessions.md promises. They know nothing of how it judges a
// token: the parties only keep what they are given, and the checks only look at who still gets in.

const GRACE = 10 * SECOND;
const SEED = 20_261_221;

vi.setConfig({ testTimeout: 240_000 });

/** Whoever holds a session's tokens: its owner, or someone with a copy. */
class Holder {
  constructor(app, { token, refresh_token, session_id }) {
    Object.assign(this, { app, token, refresh_token, id: session_id });
  }

  /** Whether it worked. A reply that is lost changes nothing here. */
  async refresh({ isLost = false } = {}) {
    const { status, body } = await this.app.refresh(this.refresh_token);
    expect([200, 401]).toContain(status);
    if (status === 200 && !isLost) Object.assign(this, body);
    return status === 200;
  }

  async getsIn() {
    return (await this.app.as(this.token).get("/protected")).status === 200;
  }
}

/** Makes accounts and sessions with no password, since hashing would take most of the time. */
async function startWorld(settings = {}) {
  const app = await startApp({ RATE_LIMIT: "off", ...settings }, { clock: stoppedClock() });
  const { services } = app;
  const signIn = async (account) =>
    new Holder(
      app,
      await issueGrant(
        services,
        await transaction(services, (tx) => startSession(tx, account)),
        {},
      ),
    );
  const newAccount = () => transaction(services, (tx) => addAccount(tx, newAccountFields(tx, {})));
  const derive = async (child) => {
    const start = (tx) => startChild(tx, { kind: "model", holder: "an app", ...child });
    return new Holder(app, await issueGrant(services, await transaction(services, start), {}));
  };
  return { app, signIn, derive, newAccount };
}

const ordinaryPause = fc.integer({ min: 30 * SECOND, max: 14 * MINUTE });

test("a copy that is used at any pace ends the session by the owner's second refresh, or just after", async () => {
  const { app, signIn, newAccount } = await startWorld();
  const scenario = fc.record({
    earlierRefreshes: fc.nat(2),
    ownerPauses: fc.array(fc.integer({ min: 15 * SECOND, max: 100 * SECOND }), {
      minLength: 2,
      maxLength: 2,
    }),
    // The copy goes round these. Mostly they are short, which once renewed the grace for ever.
    copyPauses: fc.array(
      fc.oneof(
        { weight: 3, arbitrary: fc.integer({ min: 2 * SECOND, max: 9 * SECOND }) },
        { weight: 2, arbitrary: fc.integer({ min: 9 * SECOND, max: 120 * SECOND }) },
      ),
      { minLength: 1, maxLength: 4 },
    ),
    copyKeepsReplies: fc.constantFrom(true, true, false),
  });
  const seen = { ended: 0, lookedLikeARace: 0, refusedFirst: new Set() };

  await fc.assert(
    fc.asyncProperty(scenario, async ({ earlierRefreshes, ownerPauses, copyPauses, ...rest }) => {
      const owner = await signIn(await newAccount());
      for (let n = 0; n < earlierRefreshes; n++) await owner.refresh();
      app.clock.advance(MINUTE);
      const copy = new Holder(app, owner);

      const second = ownerPauses[0] + ownerPauses[1];
      const turns = [ownerPauses[0], second].map((at) => ({ at, who: owner }));
      for (let [n, at] = [0, 0]; at <= second; n++) {
        at += copyPauses[n % copyPauses.length];
        turns.push({ at, who: copy });
      }

      const [start, firstUses] = [app.clock.now(), new Map()];
      let [refused, raced] = [undefined, false];
      for (const { at, who } of turns.sort((a, b) => a.at - b.at)) {
        app.clock.advance(start + at - app.clock.now());
        const first = firstUses.get(who.refresh_token) ?? { at, who };
        firstUses.set(who.refresh_token, first);
        raced ||= first.who !== who && at - first.at <= GRACE;
        if (await who.refresh({ isLost: who === copy && !rest.copyKeepsReplies })) continue;
        refused = who === owner ? "owner" : "copy";
        break;
      }

      // The one exception that the docs make: both sent the same token within ten seconds.
      if (!refused && raced) return void seen.lookedLikeARace++;
      expect(refused).toBeDefined();
      for (const party of [owner, copy])
        expect([await party.getsIn(), await party.refresh()]).toEqual([false, false]);
      seen.ended++;
      seen.refusedFirst.add(refused);
    }),
    { seed: SEED, numRuns: 60 },
  );
  // The exception must stay one, or the runs prove little.
  expect(seen.ended).toBeGreaterThan(4 * seen.lookedLikeARace);
  expect(seen.refusedFirst.size).toBe(2);
});

test("with no copy, races and lost replies never end the session", async () => {
  const { app, signIn, newAccount } = await startWorld();
  const withinGrace = fc.integer({ min: 0, max: GRACE });
  const round = fc.oneof(
    fc.record({ kind: fc.constant("plain") }),
    fc.record({ kind: fc.constant("tabs"), count: fc.integer({ min: 2, max: 6 }) }),
    // One tab's request is held up while the others refresh, perhaps several times.
    fc.record({
      kind: fc.constant("slowTab"),
      delay: withinGrace,
      overtakenBy: fc.integer({ min: 1, max: 4 }),
    }),
    fc.record({
      kind: fc.constant("lostReply"),
      retryAfter: fc.oneof(withinGrace, fc.integer({ min: GRACE, max: 23 * HOUR })),
    }),
  );
  const ROUNDS = {
    plain: (owner) => owner.refresh(),
    async tabs(owner, { count }) {
      const tabs = Array.from({ length: count }, () => new Holder(app, owner));
      const results = await times(count, (n) => tabs[n].refresh());
      Object.assign(owner, tabs.at(-1));
      return !results.includes(false);
    },
    async slowTab(owner, { delay, overtakenBy }) {
      const slow = new Holder(app, owner);
      for (let n = 0; n < overtakenBy; n++) {
        await owner.refresh();
        app.clock.advance(Math.floor(delay / overtakenBy));
      }
      const worked = await slow.refresh();
      Object.assign(owner, slow);
      return worked;
    },
    async lostReply(owner, { retryAfter }) {
      await owner.refresh({ isLost: true });
      app.clock.advance(retryAfter);
      return owner.refresh();
    },
  };

  const history = fc.array(fc.tuple(round, ordinaryPause), { minLength: 8, maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(history, async (rounds) => {
      const owner = await signIn(await newAccount());
      let last = "plain";
      for (const [each, pause] of rounds) {
        // The promise is for one lost reply at a time: two in a row look like a thief's turns.
        last = each.kind === "lostReply" && last === "lostReply" ? "plain" : each.kind;
        app.clock.advance(pause);
        expect([await ROUNDS[last](owner, each), await owner.getsIn()]).toEqual([true, true]);
      }
    }),
    { seed: SEED, numRuns: 15 },
  );
});

test("a token works exactly until it expires, or its session or a parent of that ends, whatever the order of events", async () => {
  const { app, signIn, derive, newAccount } = await startWorld({ SESSION_MAX_TTL: "180h" });
  const [pick, is] = [fc.nat(7), fc.constant];
  const step = fc.oneof(
    { weight: 3, arbitrary: fc.record({ kind: is("signIn") }) },
    { weight: 6, arbitrary: fc.record({ kind: is("refresh"), pick }) },
    { weight: 4, arbitrary: fc.record({ kind: is("child"), pick, isDetached: fc.boolean() }) },
    { weight: 3, arbitrary: fc.record({ kind: is("logout"), pick, everywhere: fc.boolean() }) },
    { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom("ban", "newRole") }) },
    {
      weight: 5,
      arbitrary: fc.record({ kind: is("wait"), ms: fc.constantFrom(8 * MINUTE, 4 * DAY) }),
    },
  );
  // Orders that chance seldom brings.
  const fourDays = [{ kind: "wait", ms: 4 * DAY }, { kind: "refresh" }];
  const examples = [
    [[...fourDays, ...fourDays]],
    ...[true, false].map((isDetached) => [[{ kind: "child", isDetached }, { kind: "logout" }]]),
  ];
  const [refusals, childrenSeen] = [new Set(), new Set()];

  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 25 }), async (steps) => {
      const account = await newAccount();
      const [sessions, tokens] = [[], []];
      const now = () => app.clock.now();
      const endAll = () => tokens.map(({ session }) => Object.assign(session, { ended: true }));
      const lineOf = (session) => (session ? [session, ...lineOf(session.parent)] : []);
      const hasEnded = (session) => lineOf(session).some(({ ended }) => ended);
      const refusalOf = (session) =>
        (hasEnded(session) && "ended") ||
        (now() - session.usedAt >= 7 * DAY && "idle") ||
        (now() - session.startedAt >= 180 * HOUR && "old");
      function noteGrant(session) {
        const until = Math.min(now() + 15 * MINUTE, session.startedAt + 180 * HOUR);
        Object.assign(session, { usedAt: now(), until });
        tokens.push({ session, holder: new Holder(app, session.holder), until });
      }
      async function childOf(asker, isDetached) {
        const holder = await derive({ userId: account.id, parentId: asker.holder.id, isDetached });
        for (const used of lineOf(asker)) used.usedAt = now();
        const child = { holder, signedIn: asker.signedIn ?? asker, startedAt: now() };
        if (!isDetached) Object.assign(child, { parent: asker, startedAt: asker.startedAt });
        noteGrant(child);
        return child;
      }

      const STEPS = {
        async signIn() {
          sessions.push({ holder: await signIn(account), startedAt: now() });
          noteGrant(sessions.at(-1));
        },
        async refresh(session) {
          const refusal = refusalOf(session);
          expect(await session.holder.refresh()).toBe(!refusal);
          if (refusal) refusals.add(refusal);
          else noteGrant(session);
        },
        async child(session, { isDetached }) {
          const refused = { code: "token_revoked" };
          if (refusalOf(session))
            await expect(childOf(session, isDetached)).rejects.toMatchObject(refused);
          else await childOf(await childOf(session, false), isDetached);
        },
        async logout(session, { everywhere }) {
          const works = !session.ended && now() < session.until;
          const caller = app.as(session.holder.token);
          const { status } = await caller.post("/api/v1/auth/logout", { everywhere });
          expect(status).toBe(works ? 204 : 401);
          if (works) session.ended = true;
          if (works && everywhere) endAll();
        },
        async ban() {
          for (const disabled of [true, false])
            await updateUser(app.services, { id: account.id, disabled });
          endAll();
        },
        async newRole() {
          await updateUser(app.services, { id: account.id, roles: [`role${tokens.length}`] });
          endAll();
        },
        wait: (_session, { ms }) => app.clock.advance(ms),
      };

      for (const each of [{ kind: "signIn" }, ...steps]) {
        await STEPS[each.kind](sessions[(each.pick ?? 0) % sessions.length], each);
        for (const { session, holder, until } of tokens.slice(-4)) {
          expect(await holder.getsIn()).toBe(!hasEnded(session) && now() < until);
          if (session.signedIn?.ended && !session.ended && now() < until)
            childrenSeen.add(["detached", "child", "grandchild"][lineOf(session).length - 1]);
        }
      }
    }),
    { seed: SEED, numRuns: 23, examples },
  );
  expect([...refusals].sort()).toEqual(["ended", "idle", "old"]);
  // Each of these was asked about just after its own browser had signed out.
  expect([...childrenSeen].sort()).toEqual(["child", "detached", "grandchild"]);
});
