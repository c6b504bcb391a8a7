import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { hasEnabledAdmin } from "../../auth/accounts/store.ts";
import { isEncrypted } from "../../db/database.ts";
import { type DatabaseTarget, describeTarget, IN_MEMORY } from "../../db/drivers/target.ts";
import type { Db } from "../../db/tables.ts";
import { messageOf } from "../../runtime/messages.ts";
import { migrationsFor } from "../migrations.ts";
import { type Check, type Finding, fault, ok, type Subject, warning } from "./check.ts";

export const checkConnection: Check = async ({ config: { database: target }, database }) => {
  const found = await database().then(
    (db) =>
      db ? ok(`Opened ${describeTarget(target)}${channelOf(target, db)}.`) : judgeMissing(target),
    (error) => fault(messageOf(error)),
  );
  return [found, ...target.warnings.map(warning)];
};

function channelOf({ kind }: DatabaseTarget, db: Db): string {
  if (kind === "sqlite") return "";
  return isEncrypted(db) ? ", encrypted with TLS" : ", without encryption";
}

function judgeMissing(target: DatabaseTarget): Finding {
  const place = describeTarget(target);
  if (target.kind !== "sqlite") {
    return warning(
      `${place} has none of Gatehouse's tables. The first start creates them. If it should have them, check DATABASE_URL.`,
    );
  }
  if (place === IN_MEMORY) {
    return warning("The database is in memory, so every stop loses it. Change DATABASE_URL.");
  }
  if (!canCreateIn(dirname(place))) {
    return fault(
      `There is no database at ${place}, and this user cannot create it. Change the folder's owner, or DATA_DIR.`,
    );
  }
  return warning(
    `There is no database at ${place}. The first start creates it. If there should be one, check the folder, or DATA_DIR.`,
  );
}

function canCreateIn(folder: string): boolean {
  if (!existsSync(folder)) return dirname(folder) !== folder && canCreateIn(dirname(folder));
  try {
    accessSync(folder, constants.W_OK);
    return statSync(folder).isDirectory();
  } catch {
    return false;
  }
}

/** For the checks that come after `checkConnection`, which has said why there is none. */
export function databaseIfAny({ database }: Subject): Promise<Db | undefined> {
  return database().catch(() => undefined);
}

export const checkMigrations: Check = async (subject) => {
  const db = await databaseIfAny(subject);
  if (!db) return [];
  const rows = await db.selectFrom("migrations").select(["name", "version"]).execute();
  const versions = new Map(rows.map(({ name, version }) => [name, version]));
  const migrations = await migrationsFor(db, subject.config, subject.extensions);
  const newer = migrations.find(({ name, steps }) => (versions.get(name) ?? 0) > steps.length);
  if (newer) {
    return [
      fault(
        `The database is from a newer release, which changed the tables of ${newer.name}. Upgrade, or restore a backup.`,
      ),
    ];
  }
  const behind = migrations.filter(({ name, steps }) => (versions.get(name) ?? 0) < steps.length);
  if (behind.length === 0) return [ok("Its tables are up to date.")];
  const names = behind.map(({ name }) => name).join(", ");
  return [
    warning(
      `Migrations are pending for ${names}. Back up, then start the server or run \`gatehouse db migrate\`.`,
    ),
  ];
};

export const checkWriting: Check = async (subject) => {
  const db = await databaseIfAny(subject);
  try {
    // It matches no row, but a replica or a user who may only read still refuses it.
    await db?.updateTable("migrations").set({ started: 0 }).where("name", "=", "").execute();
    return db ? [ok("It accepts writes.")] : [];
  } catch (error) {
    const cause = error instanceof Error && error.cause ? error.cause : error;
    return [
      fault(
        `It refuses writes (${messageOf(cause)}). Check the user's privileges, and that it is not a replica or read-only.`,
      ),
    ];
  }
};

export const checkAdmin: Check = async (subject) => {
  const db = await databaseIfAny(subject);
  if (!db) return [];
  if (await hasEnabledAdmin(db)) return [ok("There is an admin.")];
  return [
    warning(
      "There is no admin. Open the link that the server prints as it starts, or run `gatehouse users create --username NAME --role admin`.",
    ),
  ];
};
