import { setTimeout as sleep } from "node:timers/promises";
import type { Config } from "../../config.ts";
import { atomically, takeLock } from "../../db/rows.ts";
import type { Db } from "../../db/tables.ts";
import type { Clock } from "../../runtime/clock.ts";
import type { Logger } from "../../runtime/logger.ts";
import { changeSecret, openDataKeys } from "./change.ts";
import { generateSecretFile, readSecretFile, secretFile } from "./secret-file.ts";
import { fingerprintOf, Secrets } from "./secrets.ts";
import { readStored, type StoredSecret, writeStored } from "./stored.ts";

/** Several polls of the other nodes, so that they hold a new key before anything is sealed with it. */
const SETTLE_MS = 1000;

export const SECRET_REQUIRED: string =
  "APP_SECRET is required with a database server, and every node needs the same one. After `db copy`, give the secret that the source used. For a new database, `openssl rand -base64 32` makes one.";

type SecretSettings = Pick<Config, "appSecret" | "appSecretPrevious" | "dataDir" | "database">;

export type SecretCheck =
  | { state: "new"; secrets?: undefined }
  /** `changing` means that the database still uses APP_SECRET_PREVIOUS. */
  | { state: "current" | "changing"; secrets: Secrets };

/** Says how the settings fit the database, and changes nothing. If they do not, it throws the remedy. */
export async function checkSecret(db: Db, config: SecretSettings): Promise<SecretCheck> {
  if (!config.appSecret && config.database.kind !== "sqlite") {
    throw new Error(SECRET_REQUIRED);
  }
  const stored = await readStored(db);
  if (!stored.secret_fingerprint) return { state: "new" };

  const given = config.appSecret ?? readSecretFile(config);
  const current = unlock(stored, given);
  if (current) return { state: "current", secrets: current };
  const previous = unlock(stored, config.appSecretPrevious);
  if (previous) return { state: "changing", secrets: previous };
  throw new Error(explainMismatch(config, given));
}

/** Gives a new database its secret, and moves one that uses APP_SECRET_PREVIOUS to APP_SECRET. */
export async function loadSecrets(parts: {
  db: Db;
  config: SecretSettings;
  clock: Clock;
  log: Logger;
}): Promise<Secrets> {
  const { config, clock, log } = parts;
  const before = await checkSecret(parts.db, config);
  if (config.appSecretPrevious && before.state !== "changing") {
    const reason = before.state === "new" ? "this database is new" : "the change has been made";
    log.warn(`APP_SECRET_PREVIOUS is not needed, since ${reason}. Remove it`);
  }
  if (before.state === "current") return before.secrets;

  const secret = config.appSecret ?? readSecretFile(config) ?? generateSecretFile(config);
  const secrets = await atomically(parts, async ({ db }) => {
    // Nodes that start together take turns here, and all but the first find the work done.
    await takeLock(db, "keys");
    const now = await checkSecret(db, config);
    const bare = withoutLineEnd(secret);
    if (now.state === "current") return now.secrets;
    if (now.state === "changing") return changeSecret(db, now.secrets, bare, clock());
    await writeStored(db, { secret_fingerprint: fingerprintOf(bare) });
    return Secrets.derivedFrom(bare);
  });
  if (before.state === "changing") {
    log.warn("APP_SECRET has been changed. Give every node the new one before it next starts");
    await sleep(SETTLE_MS);
  }
  return secrets;
}

function withoutLineEnd(secret: string): string {
  return secret.replace(/[\r\n]+$/, "");
}

/** A database of release 0.1.0 may have been made with the line ending as part of its secret. */
function unlock(stored: StoredSecret, given: string | undefined): Secrets | undefined {
  if (!given) return undefined;
  const spellings = [given, ...["", "\n", "\r\n", "\r"].map((end) => withoutLineEnd(given) + end)];
  const secret = spellings.find((each) => fingerprintOf(each) === stored.secret_fingerprint);
  if (!secret) return undefined;
  const derived = Secrets.derivedFrom(secret);
  return stored.data_keys ? new Secrets(openDataKeys(derived, stored.data_keys)) : derived;
}

function explainMismatch(config: SecretSettings, given: string | undefined): string {
  const path = secretFile(config);
  if (config.appSecretPrevious) {
    return "Neither APP_SECRET nor APP_SECRET_PREVIOUS is the secret that this database uses. Set APP_SECRET_PREVIOUS to the one that it was last started with.";
  }
  if (!given) return `This database's secret is missing. Set APP_SECRET, or restore ${path}.`;
  const source = config.appSecret ? "APP_SECRET" : `The APP_SECRET in ${path}`;
  const isGenerated = config.appSecret && readSecretFile(config);
  const previous = isGenerated ? `APP_SECRET_PREVIOUS_FILE=${path}` : "APP_SECRET_PREVIOUS";
  return `${source} is not the one this database uses. If it was changed on another node, use the new one. To change it here, start once with the present secret as ${previous}.`;
}
