import fc from "fast-check";
import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE, SECOND } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD } from "../../testing/client.ts";
import { createUser } from "../accounts/create.ts";
import { updateUser } from "../accounts/manage.ts";

const pick = fc.nat(7);
const weighted = (weight, fields) => ({
  weight,
  arbitrary: fc.record(fields, { noNullPrototype: true }),
});
const step = fc.oneof(
  weighted(3, { do: fc.constant("signIn") }),
  // `back` is how many tokens ago: 0 is an ordinary refresh.
  weighted(12, { do: fc.constant("refresh"), pick, back: fc.constantFrom(0, 0, 0, 1, 1, 1, 2) }),
  weighted(2, { do: fc.constant("loseReply"), pick }),
  weighted(1, { do: fc.constant("logout"), pick, everywhere: fc.boolean() }),
  weighted(1, {
    do: fc.constant("change"),
    to: fc.constantFrom(
      { roles: ["user"] },
      { roles: ["editor"] },
      { disabled: true },
      { disabled: false },
    ),
  }),
  weighted(7, {
    do: fc.constant("wait"),
    ms: fc.constantFrom(4 * SECOND, 11 * SECOND, 11 * SECOND, 8 * MINUTE, 25 * HOUR, 4 * DAY),
  }),
);

/** The rules of docs/sessions.md, restated with no code of the server's. */
class Model {
  sessions = [];
  user = { roles: ["user"], disabled: false };

  constructor(app, account, outcomes) {
    Object.assign(this, { app, account, outcomes });
  }

  get now() {
    return this.app.clock.now();
  }

  /** Mostly a live session, since little can happen to one that has ended. */
  choose(index) {
    const live = this.sessions.filter((session) => !session.ended);
    const choices = index > 0 && live.length > 0 ? live : this.sessions;
    return choices[index % choices.length];
  }

  endAll() {
    for (const session of this.sessions) session.ended = true;
  }

  record(session, { token, refresh_token, user }) {
    expect(user.roles).toEqual(this.user.roles);
    if (session.refreshTokens.at(-1) !== refresh_token) session.refreshTokens.push(refresh_token);
    const expiresAt = Math.min(this.now + 15 * MINUTE, session.startedAt + 9 * DAY);
    session.accessTokens.push({ token, expiresAt });
  }

  async signIn() {
    const reply = await this.app.login(this.account.username);
    expect(reply.status).toBe(this.user.disabled ? 403 : 200);
    if (this.user.disabled) return;
    const session = {
      startedAt: this.now,
      advancedAt: this.now,
      late: [],
      refreshTokens: [],
      accessTokens: [],
    };
    this.sessions.push(session);
    this.record(session, reply.body);
  }

  judge(session, number) {
    const age = this.now - session.advancedAt;
    const back = session.refreshTokens.length - 1 - number;
    if (session.ended) return "ended";
    if (age >= 7 * DAY || this.now - session.startedAt >= 9 * DAY) return "expired";
    if (back === 0) return "advance";
    if (age <= 10 * SECOND) return "race";
    if (back > 1 || age > DAY) return "replay";
    return session.late.includes(number - 1) ? "turns" : "retry";
  }

  async refresh({ pick, back }) {
    const session = this.choose(pick);
    if (!session) return;
    const number = Math.max(0, session.refreshTokens.length - 1 - back);
    const outcome = this.judge(session, number);
    this.outcomes.add(outcome);
    const reply = await this.app.refresh(session.refreshTokens[number]);

    if (!["advance", "race", "retry"].includes(outcome)) {
      session.ended = true;
      return expect(reply.code).toBe("refresh_invalid");
    }
    expect(reply.status).toBe(200);
    expect(reply.body.refresh_token === session.refreshTokens.at(-1)).toBe(outcome !== "advance");
    if (outcome === "advance") session.advancedAt = this.now;
    if (outcome === "retry") session.late.push(number);
    this.record(session, reply.body);
  }

  async loseReply({ pick }) {
    await this.refresh({ pick, back: 0 });
    this.wait({ ms: 11 * SECOND });
    await this.refresh({ pick, back: 1 });
  }

  async logout({ pick, everywhere }) {
    const session = this.choose(pick);
    if (!session) return;
    const { token, expiresAt } = session.accessTokens.at(-1);
    const works = !session.ended && this.now < expiresAt;
    expect((await this.app.as(token).post("/api/v1/auth/logout", { everywhere })).status).toBe(
      works ? 204 : 401,
    );
    if (works && everywhere) this.endAll();
    if (works) session.ended = true;
  }

  async change({ to }) {
    await updateUser(this.app.services, { id: this.account.id, ...to });
    if (to.disabled || (to.roles && to.roles[0] !== this.user.roles[0])) this.endAll();
    Object.assign(this.user, to);
  }

  wait({ ms }) {
    this.app.clock.advance(ms);
  }

  /** A session's first and last tokens: the one is cached or expired, the other new. */
  async checkTokens() {
    for (const { ended, accessTokens } of this.sessions) {
      for (const { token, expiresAt } of new Set([accessTokens[0], accessTokens.at(-1)])) {
        const { status } = await this.app.as(token).get("/protected");
        expect(status).toBe(!ended && this.now < expiresAt ? 200 : 401);
      }
    }
  }
}

test("no run of events accepts a token that the model has ended, or refuses one it has not", async () => {
  let time = Date.UTC(2030, 0, 1);
  const clock = { now: () => time, advance: (ms) => (time += ms) };
  const app = await startApp({ RATE_LIMIT: "off", SESSION_MAX_TTL: "9d" }, { clock });
  const outcomes = new Set();
  let runs = 0;

  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 25, maxLength: 35 }), async (steps) => {
      const account = await createUser(app.services, {
        username: `user${runs++}`,
        password: PASSWORD,
      });
      const model = new Model(app, account, outcomes);
      for (const each of [{ do: "signIn" }, ...steps]) {
        await model[each.do](each);
        await model.checkTokens();
      }
    }),
    { seed: 20_261_220, numRuns: 20 },
  );
  // The runs prove little unless they reached every rule.
  expect([...outcomes].sort()).toEqual([
    "advance",
    "ended",
    "expired",
    "race",
    "replay",
    "retry",
    "turns",
  ]);
});
