import type { Config } from "../../config.ts";
import { KeySet, type PublishedKey, trustSecret } from "../../verify/key-set.ts";
import { CORE_KEYS } from "./family.ts";
import { GeneratedKeys, type LoadedKey, loadKey, type SigningKey } from "./generated-keys.ts";
import { type KeyStore, maintainSchedule } from "./schedule.ts";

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

export async function openKeyRing(store: KeyStore & { config: Config }): Promise<KeyRing> {
  const { jwtPrivateKey, jwtSecret } = store.config;
  if (jwtPrivateKey) return fixedRing(await loadKey(jwtPrivateKey));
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
  const keys = new GeneratedKeys(CORE_KEYS);
  return {
    trusted: keys.trusted,
    published: () => keys.published(),
    signer: () => keys.signer(),
    pull: () => keys.pull(store),
    maintain: () => maintainSchedule(store),
  };
}
