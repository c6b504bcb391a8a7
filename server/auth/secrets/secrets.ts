import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from "node:crypto";
import { GatehouseError } from "../../../shared/errors.ts";

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** The keys that protect what is stored, in base64url. */
export interface DataKeys {
  /** It never changes, since a stored MAC cannot be made again without the text that it hides. */
  mac: string;
  /** Oldest first. Each change of `APP_SECRET` adds one, and the last one seals. */
  encryption: string[];
}

function derive(appSecret: string, use: string): string {
  return Buffer.from(hkdfSync("sha256", appSecret, "gatehouse", use, 32)).toString("base64url");
}

/** Stored, so that a start with another secret is noticed. */
export function fingerprintOf(appSecret: string): string {
  return derive(appSecret, "fingerprint");
}

/** Which encryption key sealed this, counting from 0. */
export function generationOf(sealed: string): number {
  return Number(/^(\d+)\./.exec(sealed)?.[1] ?? 0);
}

/** Seals and authenticates stored values, so that a copy of the database alone lets no one in. */
export class Secrets {
  keys: DataKeys;

  constructor(keys: DataKeys) {
    this.keys = keys;
  }

  /** The keys of an installation whose secret has never changed. */
  static derivedFrom(appSecret: string): Secrets {
    return new Secrets({
      mac: derive(appSecret, "mac"),
      encryption: [derive(appSecret, "encryption")],
    });
  }

  get generation(): number {
    return this.keys.encryption.length - 1;
  }

  /** HMAC-SHA-256. `purpose` keeps a MAC made for one use from passing in another. */
  mac(purpose: string, ...parts: (string | number)[]): string {
    const key = Buffer.from(this.keys.mac, "base64url");
    const message = JSON.stringify([purpose, ...parts]);
    return createHmac("sha256", key).update(message).digest("base64url");
  }

  /** AES-256-GCM. `place` names the row, so that the result cannot be moved to another. */
  seal(place: string, plaintext: string): string {
    const { generation } = this;
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv("aes-256-gcm", this.#encryptionKey(generation), nonce);
    cipher.setAAD(Buffer.from(place));
    const sealed = [nonce, cipher.update(plaintext), cipher.final(), cipher.getAuthTag()];
    return (generation > 0 ? `${generation}.` : "") + Buffer.concat(sealed).toString("base64url");
  }

  open(place: string, sealed: string): string {
    const key = this.#encryptionKey(generationOf(sealed));
    const bytes = Buffer.from(sealed.slice(sealed.indexOf(".") + 1), "base64url");
    const nonce = bytes.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv("aes-256-gcm", key, nonce, { authTagLength: TAG_BYTES });
    decipher.setAAD(Buffer.from(place)).setAuthTag(bytes.subarray(-TAG_BYTES));
    const ciphertext = bytes.subarray(NONCE_BYTES, -TAG_BYTES);
    return Buffer.concat([decipher.update(ciphertext), decipher.final()]).toString();
  }

  #encryptionKey(generation: number): Buffer {
    const key = this.keys.encryption[generation];
    if (key) return Buffer.from(key, "base64url");
    // A 503 makes clients try again, where any other refusal could sign them out.
    const cause = new Error("APP_SECRET has changed, and this process lacks the new key.");
    throw new GatehouseError("unavailable", { cause });
  }
}
