import { generateKeyPairSync } from "node:crypto";

const KEY_TYPES = {
  RS256: ["rsa", { modulusLength: 2048 }],
  ES256: ["ec", { namedCurve: "P-256" }],
  EdDSA: ["ed25519", {}],
};

export function keyPair(algorithm: keyof typeof KEY_TYPES) {
  const pair = generateKeyPairSync(...KEY_TYPES[algorithm]);
  return {
    ...pair,
    privatePem: pair.privateKey.export({ type: "pkcs8", format: "pem" }),
    publicPem: pair.publicKey.export({ type: "spki", format: "pem" }),
  };
}
