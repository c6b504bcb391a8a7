import { readSchedule, unsealKey } from "../../auth/keys/schedule.ts";
import { checkSecret } from "../../auth/secrets/load.ts";
import { secretFile } from "../../auth/secrets/secret-file.ts";
import { type Check, type Finding, fault, ok, warning } from "./check.ts";
import { databaseIfAny } from "./database.ts";

export const checkAppSecret: Check = async (subject) => {
  const { config } = subject;
  if (!config.appSecret && config.database.kind !== "sqlite") {
    return [
      fault("APP_SECRET is required with a database server. `openssl rand -base64 32` makes one."),
    ];
  }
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
  const { config } = subject;
  if (config.jwtPrivateKey) {
    return [ok(`Tokens are signed with JWT_PRIVATE_KEY (${config.jwtPrivateKey.algorithm}).`)];
  }
  if (config.jwtSecret) return [ok("Tokens are signed with JWT_SECRET (HS256).")];

  const db = await databaseIfAny(subject);
  // A wrong secret has been reported already.
  const secrets = db && (await checkSecret(db, config).catch(() => undefined))?.secrets;
  if (!db || !secrets) return [];
  const store = { db, secrets, clock: Date.now };
  const keys = (await readSchedule(store)).filter(({ state }) => state !== "expired");
  if (keys.length === 0) return [ok("The next start generates the signing keys.")];
  return keys.map((key): Finding => {
    try {
      unsealKey(store, key);
      return ok(`Key ${key.kid} (${key.state}) can be decrypted.`);
    } catch {
      return fault(
        `Key ${key.kid} is damaged. Remove it with \`gatehouse keys revoke ${key.kid}\`.`,
      );
    }
  });
};
