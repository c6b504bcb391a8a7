import type { Services } from "./auth/call.ts";
import { createServices } from "./auth/services.ts";
import type { Config } from "./config.ts";
import { coreMigrations } from "./db/core-migrations.ts";
import { openDatabase } from "./db/database.ts";
import { migrate } from "./db/migrator.ts";
import type { Migrations } from "./db/schema.ts";
import { featureMigrations } from "./features/enabled.ts";
import type { Clock } from "./runtime/clock.ts";
import type { Logger } from "./runtime/logger.ts";

export const allMigrations: Migrations[] = [coreMigrations, ...featureMigrations];

export interface Surroundings {
  log: Logger;
  clock?: Clock;
}

/** Opens and migrates the database, for the server and the commands alike. Close `db` when done. */
export async function openInstallation(
  config: Config,
  { log, clock = Date.now }: Surroundings,
): Promise<Services> {
  const db = await openDatabase(config.database);
  try {
    const steps = await migrate(db, allMigrations);
    if (steps.length > 0) log.info({ steps }, "Migrated the database");
    return await createServices(config, db, clock, log);
  } catch (error) {
    await db.destroy();
    throw error;
  }
}
