import { describe, expect, onTestFinished, test } from "vitest";
import { expireRegistrations } from "../server/auth/accounts/expiry.ts";
import { Secrets } from "../server/auth/secrets/secrets.ts";
import { loadConfig } from "../server/config.ts";
import { withPatientDatabase } from "../server/db/database.ts";
import { DAY, MINUTE } from "../server/runtime/clock.ts";
import { startApp } from "../server/testing/app.ts";
import { enableTotp } from "../server/testing/authenticator.ts";
import { PASSWORD } from "../server/testing/client.ts";
import { openMailbox } from "../server/testing/mailbox.ts";
import { spawnServerWith } from "../server/testing/process.ts";
import { GENERATED_KEYS, TEST_SETTINGS } from "../server/testing/settings.ts";
import { freshStorage } from "../server/testing/storage.ts";
import { SERVERS, useDatabaseServer } from "./support/databases.ts";
import { checkOutRelease, RELEASES } from "./support/release.ts";

const APP_SECRET = "the secret that the release was started with";
/** What a start or the passing of time changes by itself. */
const RESTLESS = ["migrations", "installation", "outbox", "mail_requests", "attempts", "links"];

async function everyRow(db) {
  const tables = (await db.introspection.getTables()).filter(
    ({ name }) => !RESTLESS.includes(name),
  );
  const rows = tables.map(async ({ name }) => [
    name,
    await db.selectFrom(name).selectAll().execute(),
  ]);
  return Object.fromEntries(await Promise.all(rows));
}

/** Uses the release as people would, and returns what they hold afterwards. */
async function useRelease(old, mailbox) {
  const api = (path, body, caller = old) => caller.post(`/api/v1${path}`, body);
  const [ann, bob] = [
    await old.signUp("ann", { email: "ann@example.com", name: "Zoë Ann" }),
    await old.signUp("bob", { email: "bob@example.com" }),
  ];
  const factor = await enableTotp(ann);
  await api("/tasks", { title: "Ünïcode ✓" }, ann);
  await api("/projects", { name: "A project" }, ann);
  await api("/posts", { title: "A post", content: "Text", tags: ["a"] }, ann);
  const ended = await old.signIn("bob");
  await api("/auth/logout", {}, ended);
  // Bob's client never gets this reply.
  await old.refresh(bob.refresh_token);

  const browser = await old.login("bob", PASSWORD, { mode: "cookie" });
  const cookie = browser.headers
    .getSetCookie()
    .map((line) => line.split(";")[0])
    .join("; ");
  await api("/auth/forgot-password", { email: "bob@example.com" });
  await api("/auth/change-email", { email: "new@example.com", password: PASSWORD }, ann);
  const links = {
    verify: (await mailbox.next("ann@example.com", /^Verify/)).token,
    change: (await mailbox.next("new@example.com", /new address/)).token,
    reset: (await mailbox.next("bob@example.com", /^Reset/)).token,
  };

  mailbox.refuseWith = 451;
  await old.signUp("cat", { email: "cat@example.com" });
  await expect.poll(() => mailbox.refusals, { timeout: 30_000 }).toBeGreaterThan(0);
  return { ann, bob, ended, factor, cookie, links };
}

describe.each(["sqlite", ...SERVERS])("%s", (kind) => {
  const database = useDatabaseServer(kind);

  test.each(Object.entries(RELEASES))(
    "all that release %s stored and handed out still works",
    { timeout: 180_000 },
    async (_version, commit) => {
      const mailbox = await openMailbox();
      onTestFinished(mailbox.close);
      const { SMTP_URL } = mailbox;
      const storage = await freshStorage(database.url);
      const env = { ...TEST_SETTINGS, ...GENERATED_KEYS, ...storage, SMTP_URL, APP_SECRET };
      const old = await spawnServerWith(await checkOutRelease(commit), env);
      onTestFinished(() => old.stop("SIGKILL"));
      const { ann, bob, ended, factor, cookie, links } = await useRelease(old, mailbox);
      await old.stop();

      const stored = await withPatientDatabase(loadConfig(env).database, async (db) => {
        // A request that the release took, and had not yet turned into a mail.
        const request = JSON.stringify({ kind: "reset", to: "cat@example.com" });
        const sealed = Secrets.derivedFrom(APP_SECRET).seal("mail request", request);
        await db.insertInto("mail_requests").values({ sealed }).execute();
        return everyRow(db);
      });
      expect([stored.users.length, stored.tasks.length, stored.posts.length]).toEqual([3, 1, 1]);

      const app = await startApp(env);
      expect(await everyRow(app.db)).toMatchObject(stored);
      expect((await app.as(ended.token).get("/protected")).code).toBe("token_revoked");
      const auth = (path, body) => app.post(`/api/v1/auth/${path}`, body);
      const uses = {
        "an access token": await app.as(ann.token).get("/protected"),
        "a refresh token": await app.refresh(ann.refresh_token),
        "a refresh token whose reply was lost": await app.refresh(bob.refresh_token),
        "an access cookie": await app.with({ cookie }).get("/protected"),
        "a refresh cookie": await app.with({ cookie }).post("/api/v1/auth/refresh"),
        "a TOTP secret": await app.login("ann", PASSWORD, { code: factor.code(1) }),
        "a recovery code": await app.login("ann", PASSWORD, { code: factor.recovery_codes[0] }),
        "a verification link": await auth("verify-email", { token: links.verify }),
        "a link to a new address": await auth("verify-email", { token: links.change }),
        "a reset link": await auth("reset-password", {
          token: links.reset,
          password: "a new long one",
        }),
      };
      expect(Object.entries(uses).filter(([, { status }]) => status >= 300)).toEqual([]);

      mailbox.refuseWith = undefined;
      app.clock.advance(10 * MINUTE);
      for (const subject of [/^Verify/, /^Reset/]) await mailbox.next("cat@example.com", subject);

      // The release promised no expiry to those who never verified.
      const strict = await startApp({ ...env, REQUIRE_VERIFIED_EMAIL: "true" });
      strict.clock.advance(30 * DAY);
      await expireRegistrations(strict.services);
      expect((await strict.login("cat")).code).toBe("email_unverified");
    },
  );
});
