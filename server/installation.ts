import type { Services } from "./auth/call.ts";
import { createServices } from "./auth/services.ts";
import type { Config } from "./config.ts";
import { coreMigrations } from "./db/core-migrations.ts";
import { openDatabase, withPatientDatabase } from "./db/database.ts";
import { migrate } from "./db/migrator.ts";
import type { Migrations } from "./db/schema.ts";
import type { Db } from "./db/tables.ts";
import { featureMigrations } from "./features/enabled.ts";
import { type Clock, SECOND } from "./runtime/clock.ts";
import type { Logger } from "./runtime/logger.ts";

export const allMigrations: Migrations[] = [coreMigrations, ...featureMigrations];

export interface Surroundings {
  log: Logger;
  clock?: Clock;
}

export interface Installation {
  services: Services;
  close(): Promise<void>;
}

/** Opens and migrates the database, for the server and the commands alike. */
export async function openInstallation(
  config: Config,
  { log, clock = Date.now }: Surroundings,
): Promise<Installation> {
  const { database } = config;
  for (const warning of database.warnings) log.warn(warning);
  const opened: Db[] = [];
  const close = async (): Promise<void> =>
    void (await Promise.all(opened.map((db) => db.destroy())));

  async function open(connections: number): Promise<Db> {
    const db = await openDatabase(database, {
      connections,
      timeoutMs: config.databaseTimeoutSeconds * SECOND,
    });
    opened.push(db);
    return db;
  }

  try {
    const db = await open(config.databaseConnections);
    const isServer = database.kind !== "sqlite";
    const upgrade = (on: Db): Promise<string[]> => migrate(on, allMigrations);
    const steps = await (isServer ? withPatientDatabase(database, upgrade) : upgrade(db));
    if (steps.length > 0) log.info({ steps }, "Migrated the database");
    // Polling has a connection of its own, so that a busy pool cannot delay a ban.
    const pollingDb = isServer ? await open(1) : db;
    return { services: await createServices({ config, db, clock, log }, pollingDb), close };
  } catch (error) {
    await close();
    throw error;
  }
}
