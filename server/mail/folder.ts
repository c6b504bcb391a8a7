import { randomBytes } from "node:crypto";
import { mkdir, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Config } from "../config.ts";
import { type Clock, DAY } from "../runtime/clock.ts";
import { codeOf } from "../runtime/messages.ts";

const KEPT_MS = 7 * DAY;
/** Whatever else the operator keeps in the folder is not ours to delete. */
const OUR_FILE = /^\d{4}-\d\d-\d\dT\d{6}\.\d{3}Z-[\da-f]{8}\.(eml|partial)$/;

/** Where mail goes when there is no `SMTP_URL`. */
export function mailFolder({ dataDir }: Config): string {
  return join(dataDir, "mail");
}

/** Returns the file's path. */
export async function writeToFolder(config: Config, raw: string): Promise<string> {
  const folder = mailFolder(config);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const name = join(
    folder,
    `${new Date().toISOString().replaceAll(":", "")}-${randomBytes(4).toString("hex")}`,
  );
  await writeFile(`${name}.partial`, raw, { mode: 0o600 });
  await rename(`${name}.partial`, `${name}.eml`);
  return `${name}.eml`;
}

export async function sweepMailFolder(config: Config, clock: Clock): Promise<void> {
  const folder = mailFolder(config);
  const names = (await readdir(folder).catch(unlessGone)) ?? [];
  for (const name of names.filter((each) => OUR_FILE.test(each))) {
    const path = join(folder, name);
    const stats = await stat(path).catch(unlessGone);
    if (stats && stats.mtimeMs < clock() - KEPT_MS) await rm(path, { force: true });
  }
}

/** The folder is made with the first mail, and another node may sweep it too. */
function unlessGone(error: unknown): undefined {
  if (codeOf(error) !== "ENOENT") throw error;
}
