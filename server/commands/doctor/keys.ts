import { CORE_KEYS, type KeyFamily, unsealKey } from "../../auth/keys/family.ts";
import { readSchedule } from "../../auth/keys/schedule.ts";
import { checkSecret, SECRET_REQUIRED } from "../../auth/secrets/load.ts";
import { secretFile } from "../../auth/secrets/secret-file.ts";
import { CAPABILITIES } from "../../composition.ts";
import { type Check, type Finding, fault, ok, type Subject, warning } from "./check.ts";
import { databaseIfAny } from "./database.ts";

export const checkAppSecret: Check = async (subject) => {
  const { config } = subject;
  if (!config.appSecret && config.database.kind !== "sqlite") return [fault(SECRET_REQUIRED)];
  const db = await databaseIfAny(subject);
  if (!db) return [];
  const { state } = await checkSecret(db, config);
  if (state === "changing") {
    return [
      warning(
        "The database still uses APP_SECRET_PREVIOUS. Start the server to finish the change.",
      ),
    ];
  }
  const source = config.appSecret ? "APP_SECRET" : `The secret in ${secretFile(config)}`;
  const found = ok(
    state === "new" ? "The first start sets the secret." : `${source} fits the database.`,
  );
  if (!config.appSecretPrevious) return [found];
  return [found, warning("APP_SECRET_PREVIOUS is not needed. Remove it.")];
};

export const checkSigningKeys: Check = async (subject) => {
  const findings = await checkCoreKeys(subject);
  // A module's table is missing until the database has been migrated.
  const tables = await (await databaseIfAny(subject))?.introspection.getTables();
  for (const family of CAPABILITIES.flatMap(([, { keyFamilies = [] }]) => keyFamilies))
    if (tables?.some(({ name }) => name === family.table))
      findings.push(...((await checkFamily(subject, family)) ?? []));
  return findings;
};

async function checkCoreKeys(subject: Subject): Promise<Finding[]> {
  const { config } = subject;
  if (config.jwtPrivateKey) {
    return [ok(`Tokens are signed with JWT_PRIVATE_KEY (${config.jwtPrivateKey.algorithm}).`)];
  }
  if (config.jwtSecret) return [ok("Tokens are signed with JWT_SECRET (HS256).")];
  const findings = await checkFamily(subject, CORE_KEYS);
  if (findings?.length === 0) return [ok("The next start generates the signing keys.")];
  return findings ?? [];
}

/** Undefined if the keys cannot be read, for a reason that has been reported already. */
async function checkFamily(subject: Subject, family: KeyFamily): Promise<Finding[] | undefined> {
  const db = await databaseIfAny(subject);
  const secrets = db && (await checkSecret(db, subject.config).catch(() => undefined))?.secrets;
  if (!db || !secrets) return undefined;
  const schedule = await readSchedule({ db, secrets, clock: Date.now, family });
  const keys = schedule.filter(({ state }) => state !== "expired");
  return keys.map((key): Finding => {
    try {
      unsealKey(secrets, family, key);
      return ok(`Key ${key.kid} (${key.state}) can be decrypted.`);
    } catch {
      return fault(
        `Key ${key.kid} is damaged. Remove it with \`gatehouse keys revoke ${key.kid}\`.`,
      );
    }
  });
}
