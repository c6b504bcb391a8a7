import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE, SECOND } from "../../runtime/clock.ts";
import { enableTotp } from "../../testing/authenticator.ts";
import { PASSWORD } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { sweep } from "../sweep.ts";

async function annUnderAttack() {
  const made = await startAppWithMail({ RATE_LIMIT: "off" });
  const { app, auth, resetToken } = made;
  const factor = await enableTotp(await app.signUp("ann", { email: ANN }), app.clock.now);
  const login = (code) => app.login("ann", PASSWORD, { code });
  return {
    ...made,
    ...factor,
    login,
    reset: async () => auth("reset-password", { token: await resetToken(), password: PASSWORD }),
    /** Guesses until it is refused, and says how many guesses it had and how long it must wait. */
    async guessAway() {
      for (let guesses = 0; guesses <= 10; guesses++) {
        const { status, headers } = await login(factor.code(5));
        if (status === 429) return { guesses, waitMs: Number(headers.get("retry-after")) * SECOND };
      }
    },
  };
}

test("the wait after wrong codes grows from minutes to weeks, and a recovery code still gets in", async () => {
  const { app, code, guessAway, login, recovery_codes } = await annUnderAttack();
  const waits = [];
  for (const pause of [15 * MINUTE, HOUR, DAY, HOUR]) {
    waits.push((await guessAway()).waitMs);
    app.clock.advance(pause);
    await sweep(app.services);
  }
  expect(waits).toEqual(waits.toSorted((a, b) => a - b));
  expect([waits[0] <= 15 * MINUTE, waits[2] > 20 * HOUR, waits[3] > 20 * DAY]).toEqual([
    true,
    true,
    true,
  ]);
  expect([(await login(code(1))).status, (await login(recovery_codes[0])).status]).toEqual([
    429, 200,
  ]);
});

test("the owner is told once of ten wrong codes, and a reset ends the wait", async () => {
  const { allSent, code, guessAway, login, mailbox, reset } = await annUnderAttack();
  await guessAway();
  await allSent();
  const warnings = mailbox.received.filter(({ subject }) => /may know your password/.test(subject));
  expect(warnings.map(({ to }) => to)).toEqual([ANN]);
  await reset();
  expect((await login(code(1))).status).toBe(200);
});

test("whoever reads the owner's mail cannot reset and guess without end", async () => {
  const { app, guessAway, reset } = await annUnderAttack();
  const pardoned = {
    kind: "code",
    subject: "pardoned",
    network: "1",
    stranger: false,
    failed: true,
  };
  const earlier = Array(88).fill({ ...pardoned, created_at: new Date() });
  await app.db.insertInto("attempts").values(earlier).execute();
  const rounds = [];
  for (let n = 0; n < 3; n++) {
    rounds.push((await guessAway()).guesses);
    await reset();
  }
  expect(rounds).toEqual([10, 2, 0]);
});

test("changing the password ends a wait of weeks", async () => {
  const { app, code, login, recovery_codes } = await annUnderAttack();
  const guess = { kind: "code", subject: "1", network: "1", stranger: false, failed: true };
  const created_at = new Date(Date.now() - 2 * DAY);
  await app.db
    .insertInto("attempts")
    .values(Array(40).fill({ ...guess, created_at }))
    .execute();
  expect((await login(code(1))).status).toBe(429);
  const ann = app.as((await login(recovery_codes[0])).body.token);
  await ann.post("/api/v1/auth/password", { current_password: PASSWORD, new_password: PASSWORD });
  expect((await login(code(1))).status).toBe(200);
});
