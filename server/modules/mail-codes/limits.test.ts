import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE, sweep } from "../../index.ts";
import { tally, times } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { mailCodes } from "./module.ts";
import { askForCode, nextCode } from "./testing/flows.ts";

const start = (settings = {}) =>
  startAppWithMail({ SIGN_IN_METHODS: "mail", TRUST_PROXY: "127.0.0.1", ...settings });
const email = ANN;

test("an address takes 50 guesses in 30 days, from anywhere, and its link works throughout", async () => {
  const world = await start();
  const { app, auth } = world;
  let networks = 0;
  const guess = () =>
    app.from(`10.0.0.${++networks}`).post("/api/v1/auth/code/verify", { email, code: "00000000" });

  for (const [wait, allowed] of [
    [0, 10],
    [0, 0],
    [16 * MINUTE, 10],
    [2 * HOUR, 0],
    [DAY, 10],
    [DAY, 10],
    [DAY, 10],
    [26 * DAY, 0],
  ]) {
    app.clock.advance(wait);
    await sweep(app.services);
    const { code, token } = await askForCode(world, email);
    expect(tally(await times(allowed + 1, guess))).toEqual({
      ...(allowed && { 401: allowed }),
      429: 1,
    });
    expect((await auth("code/verify", { email, code })).code).toBe("rate_limited");
    expect((await auth("code/verify", { token })).status).toBe(200);
  }
  app.clock.advance(DAY);
  const { code } = await askForCode(world, email);
  expect((await auth("code/verify", { email, code })).status).toBe(200);
});

test("an address has five live codes, and asking for more takes none away", async () => {
  const { app, auth, mailbox, allSent } = await start();
  const stored = async () =>
    (await app.db.selectFrom("auth_mail_codes").selectAll().execute()).length;
  await auth("code", { email });
  const { code } = await nextCode(mailbox, email);
  expect(tally(await times(7, () => auth("code", { email })))).toEqual({ 202: 7 });
  await allSent();
  expect([await stored(), mailbox.received.length]).toEqual([5, 5]);

  expect((await auth("code/verify", { email, code })).status).toBe(200);
  // Now no mail works, and none would come.
  expect((await auth("code", { email })).code).toBe("rate_limited");
  app.clock.advance(10 * MINUTE);
  expect((await auth("code", { email })).status).toBe(202);
  app.clock.advance(11 * MINUTE);
  await mailCodes.jobs[0].run(app.services, new AbortController().signal);
  expect(await stored()).toBe(0);
});

test("one network can neither have strangers mailed in bulk nor guess at them", async () => {
  const { app } = await start({ REGISTRATION: "closed" });
  for (const [route, limit, status] of [
    ["code", 60, 202],
    ["code/verify", 100, 401],
  ]) {
    const send = (network, index) =>
      app.from(network).post(`/api/v1/auth/${route}`, { email: `${index}@example.com`, code: "1" });
    const replies = [];
    for (let index = 0; index <= limit; index++) replies.push(await send("10.0.0.1", index));
    expect(tally(replies)).toEqual({ [status]: limit, 429: 1 });
    expect((await send("10.0.0.2", limit)).status).toBe(status);
  }
});
