import { readdirSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { sql } from "kysely";
import { expect, test } from "vitest";
import { startApp } from "../../../testing/app.ts";
import { PASSWORD, tally, times } from "../../../testing/client.ts";
import { scratchFolder } from "../../../testing/storage.ts";
import { insertRow, LONG_READ, UNSYNCED } from "../../rows.ts";

test("a locked database is a 503 that counts no failure, while reads go on", async () => {
  const app = await startApp({ DATA_DIR: scratchFolder(), DATABASE_TIMEOUT: "1" });
  const ann = await app.signUp("ann");
  const intruder = new Database(join(app.env.DATA_DIR, "gatehouse.db"));
  intruder.exec("begin immediate");

  const writes = Promise.all([
    times(6, () => app.login("ann", "wrong")),
    app.post("/api/v1/auth/register", { username: "ann", password: PASSWORD }),
    app.refresh(ann.refresh_token),
  ]);
  const read = ann.get("/api/v1/users/me");
  expect(await Promise.race([read, writes])).toMatchObject({ status: 200 });
  expect(tally((await writes).flat())).toEqual({ 503: 8 });

  intruder.close();
  expect(await app.db.selectFrom("attempts").selectAll().execute()).toEqual([]);
  expect((await app.refresh(ann.refresh_token)).status).toBe(200);
});

test("after a write that does not wait for the disk, even one that fails, the others do again", async () => {
  const { db, ...app } = await startApp({ DATA_DIR: scratchFolder() });
  const level = async () => (await sql`pragma synchronous`.execute(db)).rows;
  const FULL = [{ synchronous: 2 }];
  await app.login("nobody");
  expect(await level()).toEqual(FULL);
  await expect(insertRow(db, "attempts", { kind: "incomplete" }, UNSYNCED)).rejects.toThrow(
    /NOT NULL/,
  );
  expect(await level()).toEqual(FULL);
});

test("in a large file, a long read lets others go first, and gives what the main handle would", async () => {
  const { db, ...app } = await startApp({ DATA_DIR: scratchFolder() });
  await app.signUp("ann");
  await sql`create table ballast as select zeroblob(17000000)`.execute(db);
  const users = (on) => on.selectFrom("users").selectAll().where("created_at", ">", new Date(0));

  const long = users(db).modifyEnd(LONG_READ).execute();
  const first = await Promise.race([long.then(() => "long"), users(db).execute()]);
  expect(first).toEqual(await long);
  await expect(sql`select * from absent ${LONG_READ}`.execute(db)).rejects.toThrow(/no such table/);

  await db.transaction().execute(async (tx) => {
    await tx.updateTable("users").set({ name: "Ann" }).execute();
    expect(await users(tx).modifyEnd(LONG_READ).execute()).toMatchObject([{ name: "Ann" }]);
  });
  expect(await users(db).modifyEnd(LONG_READ).execute()).toMatchObject([{ name: "Ann" }]);
  await app.close();
  expect(readdirSync(app.env.DATA_DIR)).not.toContain("gatehouse.db-wal");
});
