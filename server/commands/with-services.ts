import { existsSync } from "node:fs";
import type { Services } from "../auth/call.ts";
import { randomToken } from "../auth/secrets/random-tokens.ts";
import { type Config, loadConfig } from "../config.ts";
import { IN_MEMORY } from "../db/target.ts";
import { openInstallation } from "../installation.ts";
import { createLogger } from "../runtime/logger.ts";
import { readEnvironment } from "../settings/env-file.ts";

interface Options {
  /** What to do if there is no SQLite file: make it, refuse, or use an empty one in memory. */
  ifMissing?: "create" | "refuse" | "pretend";
}

/** Runs a command on the installation that the settings name. A server may be using it too. */
export async function withServices(
  work: (services: Services) => Promise<void>,
  { ifMissing = "create" }: Options = {},
): Promise<void> {
  const config = loadConfig(readEnvironment());
  if (ifMissing === "refuse") requireDatabase(config);
  const newFile = missingFile(config);
  const isPretended = newFile && ifMissing === "pretend";
  const throwaway: Partial<Config> = {
    database: { kind: "sqlite", path: IN_MEMORY, warnings: [] },
    appSecret: randomToken(),
  };
  const log = await createLogger("warn", process.stderr);
  const { services, close } = await openInstallation(
    { ...config, ...(isPretended && throwaway) },
    { log },
  );
  try {
    await work(services);
    if (isPretended) console.error(`Note: there is no database at ${newFile} yet.`);
    else if (newFile) console.error(`Note: there was no database, so one was made at ${newFile}.`);
  } finally {
    await close();
  }
}

/** Opening a missing file would create it, which in the wrong folder is never what was meant. */
export function requireDatabase(config: Config): void {
  const path = missingFile(config);
  if (path) throw new Error(`There is no database at ${path}. Check the folder, or DATA_DIR.`);
}

function missingFile({ database }: Config): string | undefined {
  return database.kind === "sqlite" && !existsSync(database.path) ? database.path : undefined;
}
