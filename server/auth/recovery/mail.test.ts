import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createMailer } from "../../mail/mailer.ts";
import { HOUR, MINUTE } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD, times } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { Dispatcher } from "../outbox/dispatcher.ts";
import { mailCouriers } from "./couriers.ts";
import { requestMail } from "./mail.ts";

const eventually = (read) => expect.poll(read, { timeout: 10_000 });

test("mail waits encrypted while the server refuses it, and is sent after a restart", async () => {
  const { app, mailbox } = await startAppWithMail({ MAIL_FROM: "Shop <auth@shop.example>" });
  mailbox.refuseWith = 451;
  await app.signUp("ann", { email: ANN });
  await eventually(() => mailbox.refusals).toBeGreaterThan(0);
  const stored = [
    await app.db.selectFrom("outbox").selectAll().execute(),
    await app.db.selectFrom("links").selectAll().execute(),
  ];
  await app.close();

  mailbox.refuseWith = undefined;
  (await startApp(app.env)).clock.advance(MINUTE);
  const { token, from } = await mailbox.next(ANN, /^Verify/);
  expect(from).toEqual({ name: "Shop", address: "auth@shop.example" });
  expect(
    JSON.stringify(stored) + Buffer.from(stored[0][0].sealed, "base64url") + app.logged,
  ).not.toContain(token);
  expect(app.logged.join()).not.toMatch(/p(@|%40)ss/);
});

test("a mail that is refused for good, or whose link has expired, is dropped", async () => {
  const { app, mailbox, allSent } = await startAppWithMail();
  mailbox.refuseWith = 550;
  await app.signUp("ann", { email: ANN });
  await allSent();
  expect(mailbox.refusals).toBe(1);

  mailbox.refuseWith = 451;
  await app.signUp("bob", { email: "bob@example.com" });
  await eventually(() => mailbox.refusals).toBeGreaterThan(1);
  app.clock.advance(25 * HOUR);
  await allSent();
  expect(app.logged.join()).toMatch(/refused a mail for good.*Gave up on a mail/s);
});

test("one recipient gets five of a kind in 30 minutes, and a warning even then", async () => {
  const { app, auth, mailbox, allSent, resetToken } = await startAppWithMail();
  const ann = await app.signUp("ann", { email: ANN });
  await times(12, (n) => auth("forgot-password", { email: n % 2 ? ANN : ANN.toUpperCase() }));
  await allSent();
  expect(mailbox.received.filter(({ subject }) => subject.startsWith("Reset"))).toHaveLength(5);
  await ann.post("/api/v1/auth/password", {
    current_password: PASSWORD,
    new_password: "a new long password",
  });
  await mailbox.next(ANN, /password was changed/);

  app.clock.advance(30 * MINUTE);
  await resetToken();
  await allSent();
  expect(mailbox.received.filter(({ subject }) => subject.startsWith("Reset"))).toHaveLength(6);
});

test("a disabled account is sent no link", async () => {
  const { app, auth, mailbox, allSent } = await startAppWithMail();
  await app.signUp("ann", { email: ANN });
  await mailbox.next(ANN, /^Verify/);
  await app.db.updateTable("users").set({ disabled: true }).execute();
  await auth("forgot-password", { email: ANN });
  await allSent();
  expect(mailbox.received).toHaveLength(1);
});

test("two nodes send each mail once", async () => {
  const { app, mailbox, allSent } = await startAppWithMail();
  await startApp(app.env);
  await times(12, (n) => app.signUp(`user${n}`, { email: `user${n}@example.com` }));
  await allSent();
  expect(mailbox.received).toHaveLength(12);
});

test("a reset does not wait behind other mail", async () => {
  const { app, mailbox, auth } = await startAppWithMail();
  await app.stopBackgroundWork();
  await app.signUp("ann", { email: ANN });
  for (let n = 0; n < 30; n++)
    await requestMail(app.services, {
      kind: "password_changed",
      to: `${n}@example.com`,
      owner: { id: 1, username: "x" },
    });
  await auth("forgot-password", { email: ANN });

  // A relay that takes the reset, and never finishes with anything else.
  const { config, log } = app.services;
  const send = createMailer(config, log);
  const held = [];
  const relay = (mail) =>
    /^Reset/.test(mail.subject) ? send(mail) : new Promise((go) => held.push(go));
  const outbox = new Dispatcher(
    app.services,
    mailCouriers(app.services, relay),
    expect.unreachable,
  );
  const stopping = new AbortController();
  await outbox.poll(stopping.signal);
  await outbox.settled();
  await outbox.poll(stopping.signal);
  await mailbox.next(ANN, /^Reset/);
  stopping.abort();
  await eventually(() => held.length).toBe(5);
  for (const go of held) go();
  await outbox.settled();
});

test("names and addresses in any script arrive whole, and the display name not at all", async () => {
  const { app, mailbox } = await startAppWithMail();
  await app.signUp("Zoë", {
    email: "zoë@bücher.example",
    name: "Visit evil.example\r\nBcc: x@example.com",
  });
  const { text } = await mailbox.next("zoë@bücher.example", /^Verify/);
  expect([text.includes("(Zoë)"), text.includes("evil")]).toEqual([true, false]);
});

test("with no SMTP_URL a mail is a file whose link can be copied, and the log says where", async () => {
  const app = await startApp();
  await app.signUp("ann", { email: ANN });
  await eventually(() => app.logged.join()).toContain(".eml");
  const folder = join(app.env.DATA_DIR, "mail");
  const [, token] = /#token=(\S+)/.exec(readFileSync(join(folder, readdirSync(folder)[0]), "utf8"));
  expect((await app.post("/api/v1/auth/verify-email", { token })).status).toBe(204);
  expect(app.logged.join()).not.toContain(token);
});
