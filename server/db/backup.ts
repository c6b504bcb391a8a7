import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { sql } from "kysely";
import type { Db } from "./tables.ts";

/** Writes a consistent copy of a SQLite database that may be in use. The file appears only when whole. */
export async function backUp(db: Db, path: string): Promise<void> {
  if (existsSync(path)) throw new Error(`${path} exists already. Choose another name.`);
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.partial`;
  const descriptor = openSync(draft, "wx", 0o600);
  try {
    await sql`vacuum into ${draft}`.execute(db);
    fsyncSync(descriptor);
    renameSync(draft, path);
  } finally {
    closeSync(descriptor);
    rmSync(draft, { force: true });
  }
}
