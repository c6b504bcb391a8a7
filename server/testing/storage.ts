import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql } from "kysely";
import { onTestFinished } from "vitest";
import { withPatientDatabase } from "../db/database.ts";
import { parseDatabaseUrl } from "../db/drivers/target.ts";

/** A folder that is deleted when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "gatehouse-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The settings of a new, empty installation: on SQLite, or in a database of its own on the server. */
export async function freshStorage(
  serverUrl = process.env.TEST_DATABASE_URL,
): Promise<Record<string, string>> {
  const DATA_DIR = scratchFolder();
  if (!serverUrl) return { DATA_DIR };

  const server = parseDatabaseUrl(serverUrl);
  const run = (statement: string) =>
    withPatientDatabase(server, async (db) => void (await sql.raw(statement).execute(db)));
  const name = `gatehouse_test_${randomBytes(6).toString("hex")}`;
  await run(`create database ${name}`);
  onTestFinished(() =>
    run(`drop database ${name} ${server.kind === "postgres" ? "with (force)" : ""}`),
  );

  const DATABASE_URL = Object.assign(new URL(serverUrl), { pathname: name }).href;
  return { DATA_DIR, DATABASE_URL, APP_SECRET: "the secret that every test node shares" };
}
