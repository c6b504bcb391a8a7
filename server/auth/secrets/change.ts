import { GatehouseError } from "../../../shared/errors.ts";
import type { Db } from "../../db/tables.ts";
import { randomToken } from "./random-tokens.ts";
import { type DataKeys, fingerprintOf, generationOf, Secrets } from "./secrets.ts";
import { readStored, writeStored } from "./stored.ts";

const PLACE = "data keys";

export function openDataKeys(wrapper: Secrets, sealed: string): DataKeys {
  return JSON.parse(wrapper.open(PLACE, sealed));
}

/**
 * Adds an encryption key, and puts all the keys under the new secret. That is one small commit,
 * after which every stored value still opens, so a crash at any point loses nothing.
 */
export async function changeSecret(
  transaction: Db,
  before: Secrets,
  newSecret: string,
  nowMs: number,
): Promise<Secrets> {
  const { mac, encryption } = before.keys;
  const after = new Secrets({ mac, encryption: [...encryption, randomToken()] });
  const keys = JSON.stringify(after.keys);
  await writeStored(transaction, {
    secret_fingerprint: fingerprintOf(newSecret),
    data_keys: Secrets.derivedFrom(newSecret).seal(PLACE, keys),
    secret_generation: String(after.generation),
    handover: before.seal(PLACE, keys),
    secret_changed_at: String(nowMs),
  });
  return after;
}

/** Takes over the new key when another process has changed the secret. It throws if that is too late. */
export async function followSecret(db: Db, secrets: Secrets): Promise<void> {
  const latest = db.selectFrom("installation").where("name", "=", "secret_generation");
  const generation = (await latest.select("value").executeTakeFirst())?.value ?? 0;
  if (Number(generation) <= secrets.generation) return;
  const { handover } = await readStored(db);
  if (!handover || generationOf(handover) !== secrets.generation) {
    const cause = new Error(
      "APP_SECRET was changed on another node. Restart this one with the new secret.",
    );
    throw new GatehouseError("unavailable", { cause });
  }
  secrets.keys = openDataKeys(secrets, handover);
}
