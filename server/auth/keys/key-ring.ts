import { createPublicKey } from "node:crypto";
import type { Config } from "../../config.ts";
import type { PrivateKey } from "../../verify/key-material.ts";
import {
  KeySet,
  type PublishedKey,
  publish,
  type TrustedKey,
  trustSecret,
} from "../../verify/key-set.ts";
import { type KeyStore, maintainSchedule, readSchedule, unsealKey } from "./schedule.ts";

export type SigningKey = Omit<TrustedKey, "id">;

/** The keys of this process, in memory. */
export interface KeyRing {
  readonly trusted: KeySet;
  published(): PublishedKey[];
  signer(): SigningKey;
  /** Reads what other processes have done to the keys. */
  pull(): Promise<void>;
  /** Generates the keys that are due. */
  maintain(): Promise<void>;
}

interface LoadedKey {
  signer: SigningKey;
  trusted: TrustedKey[];
  published?: PublishedKey;
}

export async function openKeyRing(store: KeyStore & { config: Config }): Promise<KeyRing> {
  const { jwtPrivateKey, jwtSecret } = store.config;
  if (jwtPrivateKey) return fixedRing(await load(jwtPrivateKey));
  if (!jwtSecret) return generatedRing(store);
  const spellings = await trustSecret(jwtSecret);
  return fixedRing({ signer: spellings[0], trusted: spellings });
}

function fixedRing(key: LoadedKey): KeyRing {
  const trusted = new KeySet();
  trusted.replace(key.trusted);
  return {
    trusted,
    published: () => (key.published ? [key.published] : []),
    signer: () => key.signer,
    pull: async () => {},
    maintain: async () => {},
  };
}

function generatedRing(store: KeyStore): KeyRing {
  const trusted = new KeySet();
  let loaded = new Map<string, LoadedKey>();
  let signer: SigningKey | undefined;

  return {
    trusted,
    published: () => [...loaded.values()].flatMap((key) => key.published ?? []),
    signer() {
      if (!signer) throw new Error("The signing keys have not been read yet.");
      return signer;
    },
    async pull() {
      const schedule = (await readSchedule(store)).filter(({ state }) => state !== "expired");
      const signing = schedule.filter(({ state }) => state === "signing");
      const current = new Map<string, LoadedKey>();
      // The signing key goes first in the JWKS, for clients that take the first they find.
      for (const row of new Set([...signing, ...schedule])) {
        const key =
          loaded.get(row.kid) ?? (await load({ key: unsealKey(store, row), algorithm: "RS256" }));
        current.set(row.kid, key);
      }
      loaded = current;
      signer = signing[0] && current.get(signing[0].kid)?.signer;
      trusted.replace([...current.values()].flatMap((key) => key.trusted));
    },
    maintain: () => maintainSchedule(store),
  };
}

// The public half is derived, not stored, so that whoever can write to the database cannot add a key.
async function load({ key, algorithm }: PrivateKey): Promise<LoadedKey> {
  const publicKey = createPublicKey(key);
  const published = await publish(publicKey, algorithm);
  const { kid } = published;
  return {
    signer: { kid, algorithm, key },
    trusted: [{ id: kid, kid, algorithm, key: publicKey }],
    published,
  };
}
