import { type KeyObject, webcrypto } from "node:crypto";
import { calculateJwkThumbprint, exportJWK, type JWK, type JWSHeaderParameters } from "jose";

/** A key and its one algorithm. A token's header can choose among keys, but change neither. */
export interface TrustedKey {
  /** The RFC 7638 thumbprint. */
  id: string;
  /** The name that tokens use for it. A key without one answers to any. */
  kid: string | undefined;
  algorithm: string;
  key: KeyObject | webcrypto.CryptoKey;
}

export type PublishedKey = JWK & { kid: string };

/** A public key as a JWKS lists it, named by its thumbprint. */
export async function publish(publicKey: KeyObject, algorithm: string): Promise<PublishedKey> {
  const jwk = await exportJWK(publicKey);
  return { ...jwk, kid: await calculateJwkThumbprint(jwk), alg: algorithm, use: "sig" };
}

/**
 * A key for each way in which an editor or a secret store may have ended the secret's line.
 * The first is the secret exactly as it was given, which is the one to sign with.
 */
export async function trustSecret(
  secret: string,
  algorithm = "HS256",
): Promise<[TrustedKey, ...TrustedKey[]]> {
  // In Latin-1 a character is a byte, so that a secret given as a Buffer is not altered.
  const given = Buffer.from(secret).toString("latin1");
  const line = given.replace(/[\r\n]+$/, "");
  const others = [line, `${line}\n`, `${line}\r\n`].filter((spelling) => spelling !== given);

  async function trust(spelling: string): Promise<TrustedKey> {
    const key = await webcrypto.subtle.importKey(
      "raw",
      Buffer.from(spelling, "latin1"),
      { name: "HMAC", hash: `SHA-${algorithm.slice(2)}` },
      false,
      ["sign", "verify"],
    );
    return { id: "secret", kid: undefined, algorithm, key };
  }
  return Promise.all([trust(given), ...others.map(trust)]);
}

/** The keys that are trusted now. */
export class KeySet {
  #keys: TrustedKey[] = [];
  #ids = new Set<string>();

  replace(keys: TrustedKey[]): void {
    this.#keys = keys;
    this.#ids = new Set(keys.map(({ id }) => id));
  }

  /** The algorithms of the keys, each once. */
  get algorithms(): string[] {
    return [...new Set(this.#keys.map(({ algorithm }) => algorithm))];
  }

  has(id: string): boolean {
    return this.#ids.has(id);
  }

  /** The keys that could have signed a token with this header. */
  candidates({ alg, kid }: JWSHeaderParameters): TrustedKey[] {
    return this.#keys.filter(
      (key) => key.algorithm === alg && (!kid || !key.kid || key.kid === kid),
    );
  }
}
