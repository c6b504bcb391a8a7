import { randomBytes } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql } from "kysely";
import { onTestFinished } from "vitest";
import { withPatientDatabase } from "../db/database.ts";
import { parseDatabaseUrl } from "../db/drivers/target.ts";
import { migrate } from "../db/migrations/migrator.ts";
import type { Migrations } from "../db/migrations/schema.ts";
import type { Db } from "../db/tables.ts";
import { copyOnMariaDb, copyOnPostgres } from "./template.ts";

/** A folder that is deleted when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "gatehouse-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const newName = () => `gatehouse_test_${randomBytes(6).toString("hex")}`;
const urlOf = (serverUrl: string, pathname: string) =>
  Object.assign(new URL(serverUrl), { pathname }).href;
const connect = (url: string, work: (db: Db) => Promise<unknown>) =>
  withPatientDatabase(parseDatabaseUrl(url), work);
const run = (url: string, statement: string) =>
  connect(url, (db) => sql.raw(statement).execute(db));
const isPostgres = (url: string) => parseDatabaseUrl(url).kind === "postgres";

/** The settings of a new, empty installation: on SQLite, or in a database of its own on the server. */
export async function freshStorage(
  serverUrl = process.env.TEST_DATABASE_URL,
): Promise<Record<string, string>> {
  if (!serverUrl) return { DATA_DIR: scratchFolder() };
  const name = newName();
  await run(serverUrl, `create database ${name}`);
  return storageIn(serverUrl, name);
}

const templates = new Map<string, Promise<string>>();

/**
 * The same, but on SQLite or a throwaway server the database is a copy of one that has had these
 * migrations. Other servers get no template, since nothing would drop it.
 */
export async function migratedStorage(migrations: Migrations[]): Promise<Record<string, string>> {
  const { TEST_DATABASE_URL: serverUrl, TEST_DATABASE_IS_THROWAWAY } = process.env;
  const key = migrations.map((part) => part.name).join();
  if (!serverUrl) return copyOnSqlite(key, migrations);
  if (!TEST_DATABASE_IS_THROWAWAY) return freshStorage();

  const template = templates.get(key) ?? makeTemplate(serverUrl, migrations);
  templates.set(key, template);
  const [from, name] = [await template, newName()];
  const copy = isPostgres(serverUrl) ? copyOnPostgres : copyOnMariaDb;
  await connect(serverUrl, (db) => copy(db, from, name));
  return storageIn(serverUrl, name);
}

const sqliteFiles = new Map<string, Buffer>();

async function copyOnSqlite(key: string, migrations: Migrations[]) {
  const DATA_DIR = scratchFolder();
  const path = join(DATA_DIR, "gatehouse.db");
  const bytes = sqliteFiles.get(key);
  if (bytes) writeFileSync(path, bytes);
  else {
    await connect(`sqlite:${path}`, (db) => migrate(db, migrations));
    sqliteFiles.set(key, readFileSync(path));
  }
  return { DATA_DIR };
}

async function makeTemplate(serverUrl: string, migrations: Migrations[]) {
  const name = newName();
  await run(serverUrl, `create database ${name}`);
  await connect(urlOf(serverUrl, name), (db) => migrate(db, migrations));
  return name;
}

function storageIn(serverUrl: string, name: string) {
  const drop = `drop database ${name} ${isPostgres(serverUrl) ? "with (force)" : ""}`;
  const DATA_DIR = scratchFolder();
  onTestFinished(async () => void (await run(serverUrl, drop)));
  const DATABASE_URL = urlOf(serverUrl, name);
  return { DATA_DIR, DATABASE_URL, APP_SECRET: "the secret that every test node shares" };
}
