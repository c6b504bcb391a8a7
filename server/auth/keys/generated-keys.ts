import { createPublicKey } from "node:crypto";
import type { PrivateKey } from "../../verify/key-material.ts";
import { KeySet, type PublishedKey, publish, type TrustedKey } from "../../verify/key-set.ts";
import { type KeyFamily, unsealKey } from "./family.ts";
import { type KeyStore, readSchedule } from "./schedule.ts";

export type SigningKey = Omit<TrustedKey, "id">;

export interface LoadedKey {
  signer: SigningKey;
  trusted: TrustedKey[];
  published?: PublishedKey;
}

/** This process's copy of one family's keys. */
export class GeneratedKeys {
  readonly trusted: KeySet = new KeySet();
  readonly family: KeyFamily;
  #loaded = new Map<string, LoadedKey>();
  #signer: SigningKey | undefined;

  constructor(family: KeyFamily) {
    this.family = family;
  }

  get isEmpty(): boolean {
    return this.#loaded.size === 0;
  }

  published(): PublishedKey[] {
    return [...this.#loaded.values()].flatMap((key) => key.published ?? []);
  }

  signer(): SigningKey {
    if (!this.#signer) throw new Error("The signing keys have not been read yet.");
    return this.#signer;
  }

  /** Reads what any process has done to the keys. */
  async pull(store: KeyStore): Promise<void> {
    const { family } = this;
    const all = await readSchedule({ ...store, family });
    const schedule = all.filter(({ state }) => state !== "expired");
    const signing = schedule.filter(({ state }) => state === "signing");
    const current = new Map<string, LoadedKey>();
    // The signing key goes first in the JWKS, for clients that take the first they find.
    for (const row of new Set([...signing, ...schedule])) {
      const key =
        this.#loaded.get(row.kid) ??
        (await loadKey({
          key: unsealKey(store.secrets, family, row),
          algorithm: family.algorithm,
        }));
      current.set(row.kid, key);
    }
    this.#loaded = current;
    this.#signer = signing[0] && current.get(signing[0].kid)?.signer;
    this.trusted.replace([...current.values()].flatMap((key) => key.trusted));
  }
}

// The public half is derived, not stored, so that whoever can write to the database cannot add a key.
export async function loadKey({ key, algorithm }: PrivateKey): Promise<LoadedKey> {
  const publicKey = createPublicKey(key);
  const published = await publish(publicKey, algorithm);
  const { kid } = published;
  return {
    signer: { kid, algorithm, key },
    trusted: [{ id: kid, kid, algorithm, key: publicKey }],
    published,
  };
}
