import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  hkdfSync,
  randomBytes,
} from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../config.ts";
import { ConstraintError } from "../db/errors.ts";
import type { Db } from "../db/tables.ts";

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** What is derived from `APP_SECRET`. Without it, a copy of the database lets no one in. */
export class Secrets {
  /** Stored, so that a start with another secret is noticed. */
  readonly fingerprint: string;
  readonly #macKey: Buffer;
  readonly #encryptionKey: Buffer;

  constructor(appSecret: string) {
    const derive = (use: string): Buffer =>
      Buffer.from(hkdfSync("sha256", appSecret, "gatehouse", use, 32));
    this.fingerprint = derive("fingerprint").toString("base64url");
    this.#macKey = derive("mac");
    this.#encryptionKey = derive("encryption");
  }

  /** HMAC-SHA-256. `purpose` keeps a MAC made for one use from passing in another. */
  mac(purpose: string, ...parts: (string | number)[]): string {
    const message = JSON.stringify([purpose, ...parts]);
    return createHmac("sha256", this.#macKey).update(message).digest("base64url");
  }

  /** AES-256-GCM. `place` names the row, so that the result cannot be moved to another. */
  seal(place: string, plaintext: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv("aes-256-gcm", this.#encryptionKey, nonce);
    cipher.setAAD(Buffer.from(place));
    const sealed = [nonce, cipher.update(plaintext), cipher.final(), cipher.getAuthTag()];
    return Buffer.concat(sealed).toString("base64url");
  }

  open(place: string, sealed: string): string {
    const bytes = Buffer.from(sealed, "base64url");
    const nonce = bytes.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv("aes-256-gcm", this.#encryptionKey, nonce, {
      authTagLength: TAG_BYTES,
    });
    decipher.setAAD(Buffer.from(place)).setAuthTag(bytes.subarray(-TAG_BYTES));
    const ciphertext = bytes.subarray(NONCE_BYTES, -TAG_BYTES);
    return Buffer.concat([decipher.update(ciphertext), decipher.final()]).toString();
  }
}

/** 256 random bits, as text that fits in a URL. */
export function randomToken(): string {
  return randomBytes(32).toString("base64url");
}

/** What is stored in place of a random token. */
export function hashToken(token: string): string {
  return createHash("sha256").update(token).digest("base64url");
}

export function secretFile(config: Config): string {
  return join(config.dataDir, "app-secret");
}

export async function loadSecrets(db: Db, config: Config): Promise<Secrets> {
  const stored = await storedFingerprint(db);
  const secrets = new Secrets(config.appSecret ?? secretFromFile(config, stored === undefined));
  if (stored === undefined) {
    await db
      .insertInto("installation")
      .values({ name: "secret_fingerprint", value: secrets.fingerprint })
      .execute()
      .catch((error: unknown) => {
        // Another node was first, and the comparison below judges between them.
        if (!(error instanceof ConstraintError)) throw error;
      });
  }
  if ((stored ?? (await storedFingerprint(db))) !== secrets.fingerprint) {
    const source = config.appSecret ? "APP_SECRET" : `The APP_SECRET in ${secretFile(config)}`;
    throw new Error(`${source} is not the one this database was made with. Restore the original.`);
  }
  return secrets;
}

async function storedFingerprint(db: Db): Promise<string | undefined> {
  const row = await db
    .selectFrom("installation")
    .select("value")
    .where("name", "=", "secret_fingerprint")
    .executeTakeFirst();
  return row?.value;
}

function secretFromFile(config: Config, isNewDatabase: boolean): string {
  const path = secretFile(config);
  if (config.database.kind !== "sqlite") {
    throw new Error(
      "APP_SECRET is required with a database server. Give every node the same one (`openssl rand -base64 32` makes one).",
    );
  }
  if (!existsSync(path)) {
    if (!isNewDatabase) {
      throw new Error(`This database's secret is missing. Set APP_SECRET, or restore ${path}.`);
    }
    mkdirSync(config.dataDir, { recursive: true, mode: 0o700 });
    writeOnce(path, `${randomToken()}\n`);
  }
  return readFileSync(path, "utf8").trim();
}

/** The file appears whole or not at all, and of two processes the first one wins. */
function writeOnce(path: string, content: string): void {
  const draft = `${path}.${randomToken()}`;
  try {
    writeFileSync(draft, content, { mode: 0o600, flush: true });
    linkSync(draft, path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  } finally {
    rmSync(draft, { force: true });
  }
}
