import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { loadConfig } from "../../config.ts";
import { startApp } from "../../testing/app.ts";
import { freshStorage } from "../../testing/storage.ts";
import { openDatabase, withPatientDatabase } from "../database.ts";
import { migrate } from "./migrator.ts";
import { addColumn, createTable, id, string } from "./schema.ts";

const first = [createTable("notes", { id, title: string(20) })];
const second = [addColumn("notes", "colour", string(20))];
const notes = (...steps) => ({ name: "notes", steps });

async function connections(count) {
  const { database } = loadConfig(await freshStorage());
  const all = await Promise.all(Array.from({ length: count }, () => openDatabase(database)));
  for (const db of all) onTestFinished(() => db.destroy());
  return all;
}

test("each step runs once, and keeps the data", async () => {
  const [db] = await connections(1);
  expect(await migrate(db, [notes(first)])).toEqual(["notes 1"]);
  await db.insertInto("notes").values({ title: "kept" }).execute();
  expect(await migrate(db, [notes(first, second)])).toEqual(["notes 2"]);
  expect(await migrate(db, [notes(first, second)])).toEqual([]);
  expect(await db.selectFrom("notes").selectAll().execute()).toEqual([
    { id: 1, title: "kept", colour: null },
  ]);
});

test("connections that migrate together do it once", async () => {
  const all = await connections(3);
  const ran = await Promise.all(all.map((db) => migrate(db, [notes(first, second)])));
  expect(ran.flat()).toEqual(["notes 1", "notes 2"]);
});

test("a step that fails half-way can be run again once the cause is gone", async () => {
  const [db] = await connections(1);
  await db.schema.createTable("taken").addColumn("id", "integer").execute();
  const step = [...first, ...second, createTable("taken", { id })];
  for (let attempt = 1; attempt <= 2; attempt++)
    await expect(migrate(db, [notes(step)])).rejects.toThrow(/taken/);
  await db.schema.dropTable("taken").execute();
  expect(await migrate(db, [notes(step)])).toEqual(["notes 1"]);
});

test("a database from a newer release is refused untouched", async () => {
  const [db] = await connections(1);
  await migrate(db, [notes(first, second)]);
  const extra = { name: "extra", steps: [[createTable("extras", { id })]] };
  await expect(migrate(db, [extra, notes(first)])).rejects.toThrow(/newer release/);
  expect(await migrate(db, [extra])).toEqual(["extra 1"]);
});

test("a table that another app made stops the start with the remedy, and is left as it is", async () => {
  const env = await freshStorage();
  const { database } = loadConfig(env);
  await withPatientDatabase(database, (db) => sql`create table users (own integer)`.execute(db));
  await expect(startApp(env)).rejects.toThrow(
    /users.*already exists.*one of its own in DATABASE_URL/,
  );
  await withPatientDatabase(database, (db) => sql`insert into users (own) values (1)`.execute(db));
});
