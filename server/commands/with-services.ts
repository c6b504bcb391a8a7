import { existsSync } from "node:fs";
import type { Services } from "../auth/call.ts";
import { type Config, loadConfig } from "../config.ts";
import { openInstallation } from "../installation.ts";
import { createLogger } from "../runtime/logger.ts";
import { readEnvironment } from "../settings/env-file.ts";

/** Runs a command on the installation that the settings name. A server may be using it too. */
export async function withServices(
  work: (services: Services) => Promise<void>,
  { mustExist = false }: { mustExist?: boolean } = {},
): Promise<void> {
  const config = loadConfig(readEnvironment());
  if (mustExist) requireDatabase(config);
  const newFile = missingFile(config);
  const log = await createLogger("warn", process.stderr);
  const { services, close } = await openInstallation(config, { log });
  try {
    await work(services);
    if (newFile) console.error(`Note: there was no database, so one was made at ${newFile}.`);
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
