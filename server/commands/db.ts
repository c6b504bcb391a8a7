import { resolve } from "node:path";
import type { Command } from "commander";
import { secretFile } from "../auth/secrets/secret-file.ts";
import { allModules, type Extensions } from "../composition.ts";
import { type Config, loadLocalConfig } from "../config.ts";
import { backUp } from "../db/backup.ts";
import { withPatientDatabase } from "../db/database.ts";
import { type DatabaseTarget, describeTarget, parseDatabaseUrl } from "../db/drivers/target.ts";
import { copyDatabase } from "../db/migrations/copy.ts";
import { migrate } from "../db/migrations/migrator.ts";
import { announceIfCreated, heedDoubts } from "../installation.ts";
import { messageOf } from "../runtime/messages.ts";
import { readSources } from "../settings/env-file.ts";
import { type ConfigOption, configOption, loadExtensions } from "./config-file.ts";
import { migrationsFor } from "./migrations.ts";
import { showProgress, terminalNotices } from "./terminal.ts";
import { requireDatabase } from "./with-services.ts";

export function dbCommand(program: Command): void {
  const db = program.command("db").description("migrate, back up or move the database");

  db.command("migrate")
    .description("create the database or bring it up to date, as every start does")
    .addOption(configOption())
    .action(migrateNow);

  db.command("backup <file>")
    .description("copy the SQLite database, while the server runs or not")
    .action(backup);

  db.command("copy")
    .description("move from SQLite to an empty database on a server")
    .requiredOption("--to <url>", "a postgres:// or mysql:// URL")
    .addOption(configOption())
    .action(copy);
}

async function migrateNow(options: ConfigOption): Promise<void> {
  const extensions = await loadExtensions(options);
  const config = loadLocalConfig(allModules(extensions));
  await heedDoubts(config, terminalNotices);
  const steps = await withPatientDatabase(config.database, async (db) =>
    migrate(db, await migrationsFor(db, config, extensions)),
  );
  announceIfCreated(config, steps, terminalNotices);
  console.log(steps.length > 0 ? `Migrated: ${steps.join(", ")}.` : "The database is up to date.");
}

async function backup(file: string): Promise<void> {
  if (/[\\/]$/.test(file))
    throw new Error(`${file} is a folder. Name a file, as in ${file}gatehouse.db.`);
  const config = await sqliteInstallation("Use pg_dump or mariadb-dump.");
  await withPatientDatabase(config.database, (db) => backUp(db, resolve(file)));
  console.log(
    `Backed up to ${file}. Keep ${secretOf(config)} too: the backup is useless without it.`,
  );
}

async function copy(options: ConfigOption & { to: string }): Promise<void> {
  const extensions = await loadExtensions(options);
  const config = await sqliteInstallation("Unset DATABASE_URL until the copy is made.", extensions);
  const target = serverTarget(options.to);
  showWarnings(target);
  const leftBehind = await withPatientDatabase(config.database, async (from) => {
    const migrations = await migrationsFor(from, config, extensions);
    await migrate(from, migrations);
    return withPatientDatabase(target, (to) =>
      copyDatabase(from, to, migrations, (table, copied, total) => {
        showProgress(copied < total ? `${table}: ${copied} of ${total}` : "");
        if (copied === total) console.log(`${table}: ${total}`);
      }),
    );
  });
  if (leftBehind.length > 0)
    console.log(
      `Not copied, as no module owns them: ${leftBehind.join(", ")}. If yours do, name them with --config and copy again.`,
    );
  console.log(
    `Copied to ${describeTarget(target)}, and the counts agree. Now set DATABASE_URL, and give every node ${secretOf(config)} as APP_SECRET.`,
  );
}

function serverTarget(url: string): DatabaseTarget {
  try {
    const target = parseDatabaseUrl(url, readSources().env);
    if (target.kind !== "sqlite") return target;
    throw new Error("must name a server; for a SQLite copy, use `db backup`");
  } catch (error) {
    throw new Error(`--to ${messageOf(error)}.`);
  }
}

async function sqliteInstallation(remedy: string, extensions?: Extensions): Promise<Config> {
  const config = loadLocalConfig(allModules(extensions));
  if (config.database.kind !== "sqlite") throw new Error(`This works on SQLite only. ${remedy}`);
  await requireDatabase(config);
  showWarnings(config.database);
  return config;
}

function showWarnings({ warnings }: DatabaseTarget): void {
  for (const warning of warnings) terminalNotices.warn(warning);
}

function secretOf(config: Config): string {
  return config.appSecret ? "the present APP_SECRET" : `the secret in ${secretFile(config)}`;
}
