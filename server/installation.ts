import type { PasswordRule, Plugs, Services } from "./auth/call.ts";
import type { Hooks } from "./auth/hooks.ts";
import type { Hasher } from "./auth/passwords/hasher.ts";
import { STRICT_PASSWORDS } from "./auth/passwords/rules.ts";
import { createServices } from "./auth/services.ts";
import type { Config } from "./config.ts";
import { openDatabase, withPatientDatabase } from "./db/database.ts";
import { describeTarget, IN_MEMORY } from "./db/drivers/target.ts";
import { inspectDatabase } from "./db/inspect.ts";
import { coreMigrations } from "./db/migrations/core.ts";
import { migrate } from "./db/migrations/migrator.ts";
import type { Migrations } from "./db/migrations/schema.ts";
import type { Db } from "./db/tables.ts";
import { plugsOf } from "./plugs.ts";
import { type Clock, SECOND } from "./runtime/clock.ts";
import type { Logger } from "./runtime/logger.ts";

/** Where messages for the operator go. */
export interface Notices {
  info(message: string): void;
  warn(message: string): void;
}

export interface Surroundings {
  log: Logger;
  /** The log, unless given. */
  notices?: Notices;
  clock?: Clock;
  patienceMs?: number;
  hasher?: Hasher;
  /** Only the core's, unless given. */
  migrations?: Migrations[];
  plugs?: Plugs;
  hooks?: Hooks;
  passwordRule?: PasswordRule;
}

export interface Installation {
  services: Services;
  close(): Promise<void>;
}

/** Opens and migrates the database, for the server and the commands alike. */
export async function openInstallation(
  config: Config,
  surroundings: Surroundings,
): Promise<Installation> {
  const { log, notices = log, migrations = [coreMigrations], clock = Date.now } = surroundings;
  const { patienceMs = 5 * SECOND, hooks = {}, passwordRule = STRICT_PASSWORDS } = surroundings;
  const { plugs = plugsOf([]) } = surroundings;
  await heedDoubts(config, notices);
  const { database } = config;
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
    const upgrade = (on: Db): Promise<string[]> => migrate(on, migrations);
    const steps = await (isServer ? withPatientDatabase(database, upgrade) : upgrade(db));
    announceIfCreated(config, steps, notices);
    if (steps.length > 0) log.info({ steps }, "Migrated the database");
    // Polling has a connection of its own, so that a busy pool cannot delay a ban.
    const pollingDb = isServer ? await open(1) : db;
    return {
      services: await createServices(
        { config, db, clock, log, patienceMs, hooks, plugs, passwordRule },
        pollingDb,
        surroundings.hasher,
      ),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Comes before anything is written, so that an installation that is stopped here is still new. */
export async function heedDoubts(config: Config, notices: Notices): Promise<void> {
  const grave = config.demo ? [] : config.doubts.filter(({ stopsNew }) => stopsNew);
  if (grave.length > 0 && (await inspectDatabase(config)) !== "in use") {
    throw new Error(grave.map(({ message }) => message).join(" "));
  }
  for (const { message } of config.doubts) notices.warn(message);
  for (const message of config.database.warnings) notices.warn(message);
}

/** A database that nobody expected is the first sign of a wrong folder or URL. */
export function announceIfCreated({ database }: Config, steps: string[], notices: Notices): void {
  const place = describeTarget(database);
  if (steps.includes(`${coreMigrations.name} 1`) && place !== IN_MEMORY) {
    notices.info(`There was no database, so one was made at ${place}.`);
  }
}
