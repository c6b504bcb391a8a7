import type { Services } from "../auth/call.ts";
import { loadConfig } from "../config.ts";
import { openInstallation } from "../installation.ts";
import { createLogger } from "../runtime/logger.ts";
import { readEnvironment } from "../settings/env-file.ts";

/** Runs a command on the installation that the settings name. A server may be using it too. */
export async function withServices(work: (services: Services) => Promise<void>): Promise<void> {
  const config = loadConfig(readEnvironment());
  const log = await createLogger("warn", process.stderr);
  const { services, close } = await openInstallation(config, { log });
  try {
    await work(services);
  } finally {
    await close();
  }
}
