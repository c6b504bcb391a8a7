import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { loadConfig } from "../../config.ts";
import { freePort } from "../../runtime/free-port.ts";
import { startApp } from "../../testing/app.ts";
import { openMailbox } from "../../testing/mailbox.ts";
import { runCli } from "../../testing/process.ts";
import { GENERATED_KEYS, SECRET } from "../../testing/settings.ts";
import { freshStorage, scratchFolder } from "../../testing/storage.ts";
import { checkWriting } from "./database.ts";
import { examine } from "./examine.ts";
import { checkMailTls } from "./mail.ts";

async function report(env, mailTo?, deadlineMs?) {
  const lines = [];
  for await (const { findings } of examine({ env, envFile: "" }, mailTo, deadlineMs))
    lines.push(...findings.map(({ level, message }) => `${level}: ${message}`));
  return lines.join("\n");
}

async function mailboxWith(options = {}) {
  const mailbox = await openMailbox(options);
  onTestFinished(mailbox.close);
  return mailbox;
}

test("a sound installation passes, sends a mail only when asked, and shows no secret", async () => {
  const { SMTP_URL, received } = await mailboxWith();
  const settings = { SMTP_URL, MAIL_FROM: "auth@example.com", APP_SECRET: SECRET };
  const app = await startApp({ ...GENERATED_KEYS, ...settings });
  await app.signUpAdmin();
  expect(await report(app.env)).toMatch(/ok: Logged in/);
  expect(received).toEqual([]);

  const { status, stdout, stderr } = await runCli(
    ["doctor", "--mail-to", "ann@example.com"],
    app.env,
  );
  expect([status, stdout]).toEqual([0, expect.stringContaining("Faults: 0. Warnings: 0.")]);
  expect(received.map(({ to }) => to)).toEqual(["ann@example.com"]);
  for (const secret of [SECRET, "p@ss", "p%40ss"]) expect(stdout + stderr).not.toContain(secret);

  await app.stopBackgroundWork();
  await app.db.updateTable("signing_keys").set({ sealed_private_key: "damaged" }).execute();
  expect(await report(app.env)).toMatch(/fault: Key \S+ is damaged/);
});

test("warnings exit 0, every bad setting is a fault that exits 1, and nothing is created", async () => {
  const env = await freshStorage();
  expect(await runCli(["doctor"], env)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/warning .*The first start creates/),
  });
  const bad = { PORT: "x", SMTP_URL: "hunter2", REGISTRATON: "closed", FEATURES: "x" };
  const { status, stdout } = await runCli(["doctor"], { ...env, ...bad });
  expect(status).toBe(1);
  for (const name of Object.keys(bad)) expect(stdout).toMatch(new RegExp(`fault +${name} `));
  expect(stdout).toContain("Not checked. Mend SMTP_URL first.");
  expect(stdout).not.toContain("hunter2");
  expect(readdirSync(env.DATA_DIR)).toEqual([]);
});

test("pending migrations and a change of secret are reported, and left undone", async () => {
  const app = await startApp({ APP_SECRET: SECRET });
  const stored = () => app.db.selectFrom("installation").selectAll().orderBy("name").execute();
  const before = await stored();
  const changed = { ...app.env, APP_SECRET: `another ${SECRET}` };
  expect(await report(changed)).toMatch(/fault: APP_SECRET is not the one/);
  expect(await report({ ...changed, APP_SECRET_PREVIOUS: SECRET })).toMatch(
    /warning: .*still uses/,
  );
  expect(await stored()).toEqual(before);

  const core = app.db.updateTable("migrations").where("name", "=", "core");
  await core.set({ version: 1 }).execute();
  expect(await report(app.env)).toMatch(/warning: Migrations are pending for core/);
  expect(await report(app.env)).toMatch(/pending for core[\s\S]*warning: There is no admin/);
  await core.set({ version: 999 }).execute();
  expect(await report(app.env)).toMatch(/fault: .*newer release/);
});

test("a database that refuses writes, or cannot be made or reached, is a fault", async () => {
  const app = await startApp({ DATA_DIR: scratchFolder() });
  await sql`pragma query_only = on`.execute(app.db);
  expect(await checkWriting({ database: async () => app.db })).toMatchObject([{ level: "fault" }]);

  const file = join(scratchFolder(), "file");
  writeFileSync(file, "This is no database, and no folder either.");
  expect(await report({ DATA_DIR: file })).toMatch(/fault: .*gatehouse\.db/);
  expect(readdirSync(join(file, ".."))).toEqual(["file"]);
  expect(await report({ DATABASE_URL: `sqlite:${file}` })).toMatch(/fault: Cannot open/);

  const text = await report({
    DATABASE_URL: `postgres://a:hunter2@127.0.0.1:${await freePort()}/a`,
  });
  expect(text).toMatch(/fault: Cannot open the database[\s\S]*fault: APP_SECRET is required/);
  expect(text).not.toContain("hunter2");
});

test("each fault of the mail server has its remedy", async () => {
  const DATA_DIR = scratchFolder();
  const mailbox = await mailboxWith();
  const through = (SMTP_URL) => report({ DATA_DIR, SMTP_URL }, "ann@example.com");
  expect(await through("")).toMatch(/fault: .*Set SMTP_URL/);
  expect(await through(mailbox.SMTP_URL.replace("p%40ss", "x"))).toMatch(
    /fault: .*user and password/,
  );
  expect(await through(`smtp://127.0.0.1:${await freePort()}`)).toMatch(/fault: .*host and port/);
  mailbox.refuseWith = 550;
  expect(await through(mailbox.SMTP_URL)).toMatch(/fault: .*--mail-to/);
  const open = await mailboxWith({ disabledCommands: ["STARTTLS", "AUTH"] });
  expect(await through(open.SMTP_URL)).toMatch(/warning: .*offers no login/);
});

test("a server that never answers is given up on", async () => {
  const silent = createServer((socket) => onTestFinished(() => void socket.destroy()));
  await once(silent.listen(0, "127.0.0.1").unref(), "listening");
  const SMTP_URL = `smtp://127.0.0.1:${silent.address().port}?greetingTimeout=600000`;
  expect(await report({ DATA_DIR: scratchFolder(), SMTP_URL }, undefined, 200)).toMatch(
    /fault: No answer within/,
  );
  silent.close();
});

test.each([
  [{ PUBLIC_URL: "https://auth.example.com" }, "Set TRUST_PROXY"],
  [{ PUBLIC_URL: "http://auth.example.com" }, "not https"],
  [{ HOST: "0.0.0.0" }, "Set PUBLIC_URL"],
  [{ TRUST_PROXY: "0.0.0.0/0" }, "trusts everyone"],
  [{ REQUIRE_VERIFIED_EMAIL: "true" }, "cannot sign in"],
])("%j gets a warning", async (settings, text) => {
  const DATA_DIR = scratchFolder();
  expect(await report({ DATA_DIR, ...settings })).toMatch(new RegExp(`warning: .*${text}`));
  expect(await report({ DATA_DIR })).not.toContain(text);
});

test.each([
  ["smtp://mail.example.com", 1],
  ["smtps://mail.example.com?tls.rejectUnauthorized=false", 1],
  ["smtp://mail.example.com?requireTLS=true", 0],
  ["smtps://mail.example.com", 0],
])("%s gets %i warnings about TLS", (SMTP_URL, count) => {
  expect(checkMailTls({ config: loadConfig({ SMTP_URL }) })).toHaveLength(count);
});

test("mail that is retried, overdue or given up is reported with its reason", async () => {
  const mailbox = await mailboxWith();
  const app = await startApp({ SMTP_URL: mailbox.SMTP_URL });
  const count = async (query) => (await query.select("id").execute()).length;
  expect(await report(app.env)).toContain("ok: No mail is stuck.");

  mailbox.refuseWith = 550;
  await app.signUp("ann", { email: "ann@example.com" });
  await expect
    .poll(() => count(app.db.selectFrom("failed_deliveries")), { timeout: 30_000 })
    .toBe(1);
  mailbox.refuseWith = 451;
  await app.signUp("bob", { email: "bob@example.com" });
  await expect.poll(() => mailbox.refusals, { timeout: 30_000 }).toBeGreaterThan(1);
  await app.stopBackgroundWork();
  await app.db
    .updateTable("outbox")
    .set({ due_at: new Date(0) })
    .execute();
  expect(await report(app.env)).toMatch(
    /1 mail could not be sent yet.*451 Refused.*\n.*1 mail should have been tried.*\n.*1 mail failed for good.*550 Refused/,
  );
});
