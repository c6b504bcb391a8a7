import type { KeyObject } from "node:crypto";
import { messageOf } from "../runtime/messages.ts";
import { algorithmOf, algorithmsFor, readPublicKey } from "./key-material.ts";
import { type TrustedKey, trustSecret } from "./key-set.ts";
import { refuseUnusedAlgorithm } from "./option-checks.ts";

export async function secretKeys(secret: string, algorithm?: string): Promise<TrustedKey[]> {
  if (secret.length < 32) throw new Error("The secret must be 32 characters or more.");
  // Anyone who had the public key could sign with it.
  if (secret.includes("-----BEGIN")) throw new Error("The secret is a PEM. Give it as publicKey.");
  refuseUnusedAlgorithm(algorithm, ["HS256", "HS384", "HS512"]);
  return trustSecret(secret, algorithm ?? "HS256");
}

export function fixedPublicKey(pathOrText: string, algorithm?: string): TrustedKey {
  const { key, usual } = readStrongKey(pathOrText);
  refuseUnusedAlgorithm(algorithm, algorithmsFor(key));
  return { id: "publicKey", kid: undefined, algorithm: algorithm ?? usual, key };
}

function readStrongKey(pathOrText: string): { key: KeyObject; usual: string } {
  try {
    const key = readPublicKey(pathOrText);
    const usual = algorithmOf(key);
    if (!usual) throw new Error("must be RSA of 2048 bits or more, a NIST curve or Ed25519");
    return { key, usual };
  } catch (error) {
    throw new Error(`The public key ${messageOf(error)}.`);
  }
}
