import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { DAY, HOUR } from "../../runtime/clock.ts";
import { startApp, stoppedClock } from "../../testing/app.ts";
import { ANN } from "../../testing/mail-app.ts";
import { openMailbox } from "../../testing/mailbox.ts";
import { now } from "../call.ts";
import { enqueue } from "../outbox/outbox.ts";
import { sweep } from "../sweep.ts";

const eventually = (read) => expect.poll(read, { timeout: 30_000 });

/** The clock stands still, so nothing is tried again unless the test asks. */
async function start(mailboxOptions = {}) {
  const mailbox = await openMailbox(mailboxOptions);
  onTestFinished(mailbox.close);
  const settings = { SMTP_URL: mailbox.SMTP_URL, RATE_LIMIT: "off" };
  const app = await startApp(settings, { clock: stoppedClock() });
  let root = await app.signUpAdmin();
  return {
    app,
    mailbox,
    list: async (name) => (await root.get(`/api/v1/admin/mail/${name}`)).body.data,
    retry: async (id) => (await root.post(`/api/v1/admin/mail/waiting/${id}/retry`)).status,
    async pass(ms) {
      app.clock.advance(ms);
      await app.services.follower.sync();
      root = await app.signIn("root");
    },
  };
}

test("waiting mail is listed with its reason, and a retry sends it now", async () => {
  const { app, mailbox, list, retry } = await start();
  mailbox.refuseWith = 451;
  await app.signUp("ann", { email: ANN });
  await eventually(() => list("waiting")).toEqual([
    {
      id: expect.any(Number),
      recipient: ANN,
      subject: expect.stringMatching(/^Verify/),
      tries: 1,
      reason: expect.stringContaining("451 Refused"),
      next_try_at: "2030-01-01T00:00:02.000Z",
      expires_at: "2030-01-02T00:00:00.000Z",
    },
  ]);

  const [{ id }] = await list("waiting");
  mailbox.refuseWith = undefined;
  expect(await retry(id)).toBe(202);
  await mailbox.next(ANN, /^Verify/);
  await eventually(() => list("waiting")).toEqual([]);
  expect([await retry(id), await list("failed")]).toEqual([404, []]);
});

test("a retry leaves alone a mail that is being sent, and what is no mail", async () => {
  const held = [];
  const { app, list, retry } = await start({ onRcptTo: (_to, _session, done) => held.push(done) });
  await enqueue(app.services, "other", {}, now(app.services, DAY));
  await app.signUp("ann", { email: ANN });
  await eventually(() => held.length).toBe(1);

  const [mail, ...rest] = await list("waiting");
  expect([mail.next_try_at, rest, await retry(mail.id)]).toEqual([null, [], 202]);
  const due = app.db.selectFrom("outbox").selectAll().where("due_at", "<=", now(app.services));
  const [other, ...others] = await due.execute();
  expect([other.topic, others, await retry(other.id)]).toEqual(["other", [], 404]);
  held[0]();
});

test("mail that was refused or has expired is kept for a week, without its link", async () => {
  const tokens = [];
  const { app, list, pass } = await start({
    async onData(stream, { envelope }, done) {
      const [link, token] = /\S+#token=([\w-]+)/.exec(await text(stream));
      tokens.push(token);
      const responseCode = envelope.rcptTo[0].address === ANN ? 554 : 451;
      done(Object.assign(new Error(`Spam: ${link}`), { responseCode }));
    },
  });
  await app.signUp("ann", { email: ANN });
  await app.signUp("bob", { email: "bob@example.com" });
  await eventually(() => list("failed")).toMatchObject([{ recipient: ANN }]);
  await eventually(() => list("waiting")).toMatchObject([{ reason: expect.any(String) }]);
  const seen = [await list("waiting")];

  await pass(25 * HOUR);
  await eventually(() => list("failed")).toMatchObject([
    { recipient: "bob@example.com", tries: 1, reason: expect.stringMatching(/expired.*451 Spam/) },
    { recipient: ANN, tries: 1, reason: expect.stringMatching(/554 Spam.*token=\[hidden\]/) },
  ]);
  expect(await list("failed?search=ANN@")).toMatchObject([
    { subject: expect.stringMatching(/^Verify/) },
  ]);
  expect(await list("waiting")).toEqual([]);
  seen.push(await app.db.selectFrom("failed_deliveries").selectAll().execute(), app.logged);
  expect(tokens).toHaveLength(2);
  for (const token of tokens) expect(JSON.stringify(seen)).not.toContain(token);

  await pass(6 * DAY);
  await sweep(app.services);
  expect(await list("failed")).toMatchObject([{ recipient: "bob@example.com" }]);
});

test("a mail that cannot be decrypted is still listed", async () => {
  const { app, list } = await start();
  const times = { due_at: now(app.services), expires_at: now(app.services, DAY) };
  await app.db
    .insertInto("outbox")
    .values({ topic: "mail", sealed: "damaged", tries: 0, ...times })
    .execute();
  await eventually(() => list("waiting")).toMatchObject([
    { recipient: null, reason: expect.any(String) },
  ]);
});
