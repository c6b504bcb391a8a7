import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { loadConfig } from "../config.ts";
import { DAY } from "../runtime/clock.ts";
import { createLogger } from "../runtime/logger.ts";
import { openMailbox } from "../testing/mailbox.ts";
import { scratchFolder } from "../testing/storage.ts";
import { sweepMailFolder } from "./folder.ts";
import { createMailer, isPermanent } from "./mailer.ts";
import { greetingName } from "./transport.ts";

const log = await createLogger("silent");
const MAIL = { to: "ann@example.com", subject: "Hello", text: "Hello" };

/** Gives the mail as it arrived. */
async function deliver({ server = {}, query = "", ...settings }) {
  const mailbox = await openMailbox(server);
  onTestFinished(mailbox.close);
  await createMailer(loadConfig({ SMTP_URL: mailbox.SMTP_URL + query, ...settings }), log)(MAIL);
  return mailbox.received[0];
}

test("the greeting is PUBLIC_URL's host, unless the URL names another", async () => {
  const PUBLIC_URL = "https://auth.example.com:8443";
  expect((await deliver({ PUBLIC_URL })).greeting).toBe("auth.example.com");
  expect((await deliver({ PUBLIC_URL, query: "?name=mx.example" })).greeting).toBe("mx.example");
});

test.each([
  ["http://localhost:8080", "box.example.com", "box.example.com"],
  ["http://localhost:8080", "box", "localhost"],
  ["http://192.0.2.1", "box", "[192.0.2.1]"],
  ["http://[2001:db8::1]", "box", "[IPv6:2001:db8::1]"],
])("%s on the machine %s greets as %s", (publicUrl, machine, name) => {
  expect(greetingName(publicUrl, machine)).toBe(name);
});

test.each([
  ["Larkspur: Accounts"],
  ["Larkspur, Inc. (no reply); Sales"],
  ['The "Lark" \\ Café'],
  ["help@example.org"],
  ['"Larkspur, \\"Inc.\\""', 'Larkspur, "Inc."'],
])("the sender's name %s arrives whole", async (typed, name = typed) => {
  const { from } = await deliver({ MAIL_FROM: `${typed} <auth@example.com>` });
  expect(from).toEqual({ name, address: "auth@example.com" });
});

test.each([
  ["onRcptTo", "550 5.1.1 User unknown in relay recipient table", true],
  ["onRcptTo", "501 5.1.3 Bad recipient address syntax", true],
  ["onRcptTo", "556 5.1.10 The domain takes no mail", true],
  ["onRcptTo", "552 5.2.2 Mailbox full", true],
  ["onRcptTo", "550 <author@example.com>: no such user", true],
  ["onRcptTo", "550 5.4.5 Daily quota exceeded", false],
  ["onRcptTo", "554 5.7.1 Not from here", false],
  ["onRcptTo", "553 5.1.8 Domain not found", false],
  ["onRcptTo", "550 relay not permitted", false],
  ["onRcptTo", "450 4.1.1 Try later", false],
  ["onData", "552 5.3.4 Too big", true],
  ["onData", "554 5.6.0 Malformed", true],
  ["onData", "554 This is spam", true],
  ["onData", "550 5.4.5 Daily quota exceeded", false],
  ["onData", "554 5.2.2 Mailbox full", false],
  ["onData", "554 5.2.0 Cannot send as that user", false],
  ["onData", "554 Message rejected: Email address is not verified", false],
  ["onMailFrom", "550 5.1.1 No such user", false],
  ["onAuth", "535 5.7.8 Bad credentials", false],
])("%s answers %s; final: %s", async (step, reply, isFinal) => {
  const refusal = Object.assign(new Error(reply.slice(4)), { responseCode: parseInt(reply, 10) });
  function refuse(subject, _session, done) {
    if (step === "onData") subject.resume().on("end", () => done(refusal));
    else done(refusal);
  }
  const error = await deliver({ server: { [step]: refuse } }).catch((thrown) => thrown);
  expect([error.response, isPermanent(error)]).toEqual([reply, isFinal]);
});

test.each(["?requireTLS=true", "?requiretls=yes", "?secure=true"])(
  "%s sends nothing in clear text",
  async (query) => {
    await expect(deliver({ query })).rejects.toThrow(/TLS|SSL/i);
  },
);

test("secure=true asks for STARTTLS on the ports that begin in clear text", () => {
  expect(loadConfig({ SMTP_URL: "smtp://127.0.0.1:587?secure=true" }).smtpUrl).toMatchObject({
    url: "smtp://127.0.0.1:587",
    options: { requireTLS: true },
  });
});

test.each([
  [{ disabledCommands: [] }, "?requireTLS=true"],
  [{ secure: true }, "?secure=true"],
])("with %j and %s, an untrusted certificate passes only when asked", async (server, query) => {
  await expect(deliver({ server, query })).rejects.toThrow(/certificate/);
  const mail = await deliver({ server, query: `${query}&tls.rejectUnauthorized=false` });
  expect(mail.secure).toBe(true);
});

test.each([
  ["ssl=true", "ssl"],
  ["starttls=required", "starttls"],
  ["reqireTLS=true", "Write requireTLS"],
  ["requireTLS=hunter2", "requireTLS"],
  ["requireTLS=true&requireTLS=false", "twice"],
  ["rejectUnauthorized=true", "Write tls.rejectUnauthorized"],
  ["tls.rejectUnauthorised=true", "tls.rejectUnauthorised"],
  ["tls.ca=/etc/ca.pem", "tls.ca"],
  ["auth.pass=hunter2", "auth.pass"],
  ["authMethod=NTLM", "authMethod"],
  ["secure=false", "secure=false"],
  ["sendmail=true", "sendmail"],
  ["jsonTransport=true", "jsonTransport"],
  ["hunter2@mail.example.com", "percent-encoded"],
])("SMTP_URL with ?%s is refused", (query, named) => {
  expect(() => loadConfig({ SMTP_URL: `smtps://127.0.0.1?${query}` })).toThrow(
    new RegExp(`^SMTP_URL (?!.*hunter2).*${named}`),
  );
});

test("no option makes the conversation appear in the output", async () => {
  const printed = vi.spyOn(console, "log");
  onTestFinished(() => printed.mockRestore());
  const mail = await deliver({ query: "?logger=true&debug=true&transactionLog=true" });
  expect([mail.subject, printed.mock.calls]).toEqual(["Hello", []]);
});

test("unsent mail is deleted after a week, and other files are not", async () => {
  const config = loadConfig({ DATA_DIR: scratchFolder() });
  const folder = join(config.dataDir, "mail");
  const sweepAfter = (days) => sweepMailFolder(config, () => Date.now() + days * DAY);
  await sweepAfter(0);
  await createMailer(config, log)(MAIL);
  writeFileSync(join(folder, "kept.eml"), "");

  await sweepAfter(6);
  expect(readdirSync(folder)).toHaveLength(2);
  await sweepAfter(8);
  expect(readdirSync(folder)).toEqual(["kept.eml"]);
});
