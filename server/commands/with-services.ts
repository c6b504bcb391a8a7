import type { Services } from "../auth/call.ts";
import { randomToken } from "../auth/secrets/random-tokens.ts";
import { allModules, capabilitiesAlone, compose, type Extensions } from "../composition.ts";
import { type Config, loadLocalConfig } from "../config.ts";
import { describeTarget, IN_MEMORY, parseDatabaseUrl } from "../db/drivers/target.ts";
import { inspectDatabase } from "../db/inspect.ts";
import { openInstallation } from "../installation.ts";
import { createLogger } from "../runtime/logger.ts";
import { terminalNotices as notices } from "./terminal.ts";

interface Options {
  /** What to do if there is no database: refuse, make it, or use an empty one in memory. */
  ifMissing?: "refuse" | "create" | "pretend";
  /** For a command that works on the data of an app's own modules too. */
  extensions?: Extensions;
}

/** Runs a command on the installation that the settings name. A server may be using it too. */
export async function withServices(
  work: (services: Services) => Promise<void>,
  { ifMissing = "refuse", extensions }: Options = {},
): Promise<void> {
  const config = loadLocalConfig(allModules(extensions));
  const { migrations, plugs } = extensions?.modules
    ? compose(config, extensions).modules
    : capabilitiesAlone(config);
  if (ifMissing === "refuse") await requireDatabase(config);
  const isPretended = ifMissing === "pretend" && (await inspectDatabase(config)) === "missing";
  const throwaway: Partial<Config> = {
    database: parseDatabaseUrl(`sqlite:${IN_MEMORY}`),
    appSecret: randomToken(),
    appSecretPrevious: undefined,
  };
  const log = await createLogger("warn", process.stderr);
  const { services, close } = await openInstallation(
    { ...config, ...(isPretended && throwaway) },
    { log, notices, migrations, plugs },
  );
  try {
    await work(services);
    if (isPretended)
      notices.info(`There is no database at ${describeTarget(config.database)} yet.`);
  } finally {
    await close();
  }
}

/** Going on would create one, which in the wrong folder is never what was meant. */
export async function requireDatabase(config: Config): Promise<void> {
  if ((await inspectDatabase(config)) !== "missing") return;
  const place = describeTarget(config.database);
  throw new Error(
    config.database.kind === "sqlite"
      ? `There is no database at ${place}. Check the folder, or DATA_DIR and DATABASE_URL.`
      : `The database ${place} has none of Gatehouse's tables. Check DATABASE_URL, or start the server once.`,
  );
}
