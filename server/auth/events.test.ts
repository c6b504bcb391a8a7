import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DAY, MINUTE } from "../runtime/clock.ts";
import { startApp } from "../testing/app.ts";
import { enableTotp } from "../testing/authenticator.ts";
import { PASSWORD } from "../testing/client.ts";
import { ANN } from "../testing/mail-app.ts";
import { runCli } from "../testing/process.ts";
import { sweep } from "./sweep.ts";

const eventually = (read) => expect.poll(read, { timeout: 30_000 });

async function listening(settings = {}) {
  const events = [];
  const app = await startApp(settings, {
    extensions: { hooks: { onEvent: (event) => events.push(event) } },
  });
  /** The events so far, in the order of their ids, once none is waiting. */
  async function delivered() {
    await eventually(() => app.db.selectFrom("outbox").select("id").execute()).toEqual([]);
    return events.toSorted((a, b) => a.id - b.id);
  }
  return { app, delivered };
}

test("each audit entry is an event, which shows the user as the change left them, and no secret", async () => {
  const { app, delivered } = await listening();
  const [ann, root] = [await app.signUp("ann", { email: ANN }), await app.signUpAdmin()];
  const { secret } = await enableTotp(ann);
  await app.login("nobody");
  await root.delete(`/api/v1/users/${ann.id}/totp`);
  await root.patch(`/api/v1/users/${ann.id}`, { metadata: { plan: "pro" } });
  const entries = (await root.get("/api/v1/audit?sort=id")).body.data;
  await root.delete(`/api/v1/users/${ann.id}`);

  const events = await delivered();
  expect(events.slice(0, -1).map(({ id, type, timestamp }) => [id, type, timestamp])).toEqual(
    entries.map(({ id, event, created_at }) => [id, event, created_at]),
  );
  const data = Object.fromEntries(events.toReversed().map(({ type, data }) => [type, data]));
  expect(data).toMatchObject({
    user_created: { user: { ...ann.user, last_sign_in_at: null }, address: "127.0.0.1" },
    sign_in_failed: { user: null, actor: null },
    totp_enabled: { user: { totp_enabled: true } },
    totp_disabled: { user: { totp_enabled: false } },
    metadata_changed: {
      user: { metadata: { plan: "pro" } },
      actor: { id: root.id, username: "root" },
    },
    user_deleted: { user: { email: ANN } },
  });
  expect(JSON.stringify(events)).not.toMatch(new RegExp(`argon2|password_|${secret}|${PASSWORD}`));
});

test("a change that is rolled back sends no event", async () => {
  const { app, delivered } = await listening();
  const root = await app.signUpAdmin();
  // The entry is written, and then the check for a remaining admin undoes it.
  expect((await root.patch(`/api/v1/users/${root.id}`, { disabled: true })).code).toBe(
    "last_admin",
  );
  expect((await delivered()).map(({ type }) => type)).toEqual(["user_created", "signed_in"]);
});

test("what a command does is an event too, though the command has no hooks", async () => {
  const { app, delivered } = await listening();
  writeFileSync(join(app.env.DATA_DIR, "users.csv"), "email\na@example.com\nb@example.com\n");
  await runCli(["users", "import", "users.csv"], app.env);
  await runCli(["users", "disable", "a@example.com"], app.env);
  expect((await delivered()).map(({ type, data }) => `${type} ${data.user.email}`).sort()).toEqual([
    "user_created a@example.com",
    "user_created b@example.com",
    "user_disabled a@example.com",
  ]);
});

test("a listener that fails is called again with the same event, and one that hangs holds up nothing", async () => {
  const [tries, held] = [[], []];
  const modules = {
    flaky: {
      onEvent: (event) =>
        event.type === "user_created" && tries.push(event) < 2 && Promise.reject(new Error("Down")),
    },
    stuck: { onEvent: () => new Promise((finish) => held.push(finish)) },
  };
  const app = await startApp({ HOOK_TIMEOUT: "10m" }, { extensions: { modules } });
  onTestFinished(() => {
    modules.stuck.onEvent = () => {};
    for (const finish of held) finish();
  });
  await app.signUp("ann", { email: ANN });
  await eventually(() => [held.length, tries.length, app.logged.join().includes(".eml")]).toEqual([
    2,
    2,
    true,
  ]);
  expect(tries[1]).toEqual(tries[0]);
  expect(app.logged.join()).toContain("Cannot send an event to flaky.onEvent");
});

test("events wait for a listener that is away, but not for more than three days", async () => {
  const { app: first } = await listening();
  await first.close();
  const plain = await startApp(first.env);
  await plain.signUp("ann");
  const again = await listening(first.env);
  expect(await again.delivered()).toHaveLength(2);
  await again.app.close();

  plain.clock.advance(3 * DAY + MINUTE);
  await sweep(plain.services);
  await plain.signUp("bob");
  expect(await plain.db.selectFrom("outbox").select("id").execute()).toEqual([]);
});
