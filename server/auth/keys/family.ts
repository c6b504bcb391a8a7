import { createPrivateKey, generateKeyPair, type KeyObject } from "node:crypto";
import { promisify } from "node:util";
import type { SigningKeysTable } from "../../db/tables.ts";
import { publish } from "../../verify/key-set.ts";
import type { SealedColumn } from "../secrets/reseal.ts";
import type { Secrets } from "../secrets/secrets.ts";

const generate = promisify(generateKeyPair);

const GENERATORS = {
  RS256: () => generate("rsa", { modulusLength: 2048 }),
  ES256: () => generate("ec", { namedCurve: "P-256" }),
};

/** Generated keys that take turns at one job. */
export interface KeyFamily {
  /** It has the columns of `signing_keys`. */
  table: string;
  algorithm: keyof typeof GENERATORS;
  /** The values of further columns, by which families that share a table are told apart. */
  marks?: Record<string, string>;
}

/** Those that sign Gatehouse's own tokens. */
export const CORE_KEYS: KeyFamily = { table: "signing_keys", algorithm: "RS256" };

/** The place names the table, so that a key cannot be moved to one whose tokens open more. */
export function sealedKeys({ table }: Pick<KeyFamily, "table">): SealedColumn {
  const prefix = table === CORE_KEYS.table ? "signing key" : table;
  return {
    table,
    key: "kid",
    column: "sealed_private_key",
    place: ({ kid }) => `${prefix} ${kid}`,
  };
}

export async function generateKey(
  secrets: Secrets,
  family: KeyFamily,
): Promise<Omit<SigningKeysTable, "signs_from" | "created_at">> {
  const pair = await GENERATORS[family.algorithm]();
  const { kid } = await publish(pair.publicKey, family.algorithm);
  const pem = pair.privateKey.export({ type: "pkcs8", format: "pem" }).toString();
  return { kid, sealed_private_key: secrets.seal(sealedKeys(family).place({ kid }), pem) };
}

export function unsealKey(secrets: Secrets, family: KeyFamily, key: SigningKeysTable): KeyObject {
  const place = sealedKeys(family).place({ ...key });
  return createPrivateKey(secrets.open(place, key.sealed_private_key));
}
