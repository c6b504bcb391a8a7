import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../runtime/clock.ts";
import { startApp, stoppedClock } from "../../testing/app.ts";
import { times } from "../../testing/client.ts";
import { scratchFolder } from "../../testing/storage.ts";
import { importUsers } from "../../transfer/import-users.ts";
import { readActivity, tallyActivity } from "./activity.ts";

const rowsOf = (days) => days.map((day) => Object.values(day).join(" "));

test("counts users, live sessions and each day's activity, and an import as no sign-up", async () => {
  const app = await startApp({ SESSION_IDLE_TTL: "1d" }, { clock: stoppedClock() });
  await app.stopBackgroundWork();
  await app.signUp("ann");
  await app.login("ann", "wrong");
  await app.login("nobody", "wrong");
  app.clock.advance(2 * DAY);
  await app.services.follower.sync();

  const file = join(scratchFolder(), "users.csv");
  writeFileSync(file, "username\nbob\ncat\n");
  await importUsers(app.services, file);
  await (await app.signIn("ann")).post("/api/v1/auth/logout");
  const root = await app.signUpAdmin();

  const { body } = await root.get("/api/v1/admin/overview?days=4");
  expect(body).toMatchObject({ users: 4, active_sessions: 1 });
  expect(rowsOf(body.days)).toEqual([
    "2029-12-31 0 0 0",
    "2030-01-01 1 1 2",
    "2030-01-02 0 0 0",
    "2030-01-03 1 2 0",
  ]);
  expect((await root.get("/api/v1/admin/overview")).body.days).toHaveLength(30);
  expect((await root.get("/api/v1/admin/overview?days=367")).body.fields).toHaveProperty("days");
});

test("every entry counts once, whether no node, one or several have totalled it", async () => {
  const app = await startApp({}, { clock: stoppedClock() });
  await app.stopBackgroundWork();
  const { services, db, clock } = app;
  const midnight = clock.now();
  async function signIns(count, timeOf) {
    const rows = Array.from({ length: count }, (_, n) => ({
      event: "signed_in",
      search_text: "",
      created_at: new Date(midnight + timeOf(n)),
    }));
    await db.insertInto("audit_log").values(rows).execute();
  }
  const counted = async () => (await readActivity(services, 2)).map(({ sign_ins }) => sign_ins);

  // More than a slice in one millisecond, and then a run that crosses midnight.
  await signIns(2500, () => -HOUR);
  await signIns(5000, (n) => n - 2400);
  clock.advance(MINUTE);
  expect(await counted()).toEqual([4900, 2600]);
  await times(3, () => tallyActivity(services));
  expect(await counted()).toEqual([4900, 2600]);

  // Committed a little after its time.
  await signIns(1, () => -1);
  clock.advance(HOUR);
  await times(3, () => tallyActivity(services));
  await signIns(1, () => HOUR);
  expect(await counted()).toEqual([4901, 2601]);

  // What was totalled is not read from the log again.
  await db.deleteFrom("audit_log").execute();
  expect(await counted()).toEqual([4901, 2600]);
});
