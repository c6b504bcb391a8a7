import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { addAccount, newAccountFields } from "../auth/accounts/create.ts";
import { createSetupLink } from "../auth/accounts/first-admin.ts";
import { lockAccount, saveAccount } from "../auth/accounts/store.ts";
import { transaction } from "../auth/call.ts";
import { endSessions } from "../auth/sessions/end.ts";
import { startSession } from "../auth/sessions/start.ts";
import { startApp } from "../testing/app.ts";
import { PASSWORD } from "../testing/client.ts";
import { GENERATED_KEYS } from "../testing/settings.ts";
import { takeLock } from "./rows.ts";

// SQLite locks the whole file, so these tell most on PostgreSQL and MariaDB.

async function twoNodes(settings = {}) {
  const one = await startApp(settings);
  const two = await startApp(one.env);

  /** Sends `request` while `change` is made but not committed. One that waits for no lock overtakes it. */
  async function racing(change, request) {
    const { reply } = await transaction(one.services, async (tx) => {
      await change(tx);
      const reply = request();
      await Promise.race([reply, sleep(500)]);
      return { reply };
    });
    return reply;
  }
  return { one, two, racing };
}

test("a demotion waits for another, and then keeps the last admin", async () => {
  const { one, two, racing } = await twoNodes();
  const [first, second] = [await one.signUpAdmin("first"), await one.signUpAdmin("second")];
  async function demoteFirst({ db }) {
    const account = await lockAccount(db, first.id);
    await takeLock(db, "admins");
    await saveAccount(db, account, { roles: [] });
  }
  const demoteSecond = () =>
    two.as(second.token).patch(`/api/v1/users/${second.id}`, { roles: [] });
  expect((await racing(demoteFirst, demoteSecond)).code).toBe("last_admin");
});

test("the setup link waits for an admin who is being made, and then makes none", async () => {
  const { one, two, racing } = await twoNodes();
  const [, token] = (await createSetupLink(one.services)).split("#token=");
  async function addAdmin(tx) {
    await takeLock(tx.db, "admins");
    await addAccount(tx, newAccountFields(tx, { roles: ["admin"] }));
  }
  const setUp = () =>
    two.post("/api/v1/auth/setup", { token, username: "late", password: PASSWORD });
  expect((await racing(addAdmin, setUp)).status).toBe(400);
});

test("a refresh waits for the ending of its session, and then gets no token", async () => {
  const { one, two, racing } = await twoNodes();
  const ann = await one.signUp("ann");
  const reply = await racing(
    (tx) => endSessions(tx, ann.id),
    () => two.refresh(ann.refresh_token),
  );
  expect(reply.code).toBe("refresh_invalid");
});

test("logout everywhere waits for a sign-in, and then ends its session too", async () => {
  const { one, two, racing } = await twoNodes();
  const ann = await one.signUp("ann");
  await racing(
    async (tx) => startSession(tx, await lockAccount(tx.db, ann.id)),
    () => two.as(ann.token).post("/api/v1/auth/logout", { everywhere: true }),
  );
  expect(await one.db.selectFrom("sessions").select("id").execute()).toEqual([]);
});

test("a node waits for another's next key, and then adds none", async () => {
  const { one, two, racing } = await twoNodes(GENERATED_KEYS);
  const keys = () => one.db.selectFrom("signing_keys").selectAll().orderBy("signs_from").execute();
  const before = await keys();
  await one.db.deleteFrom("signing_keys").where("kid", "=", before[1].kid).execute();
  async function addNext({ db }) {
    await takeLock(db, "keys");
    await db.insertInto("signing_keys").values(before[1]).execute();
  }
  await racing(addNext, () => two.services.keys.maintain());
  expect(await keys()).toEqual(before);
});
