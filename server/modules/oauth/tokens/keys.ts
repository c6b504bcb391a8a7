import { setTimeout as sleep } from "node:timers/promises";
import type { JWK } from "jose";
import type { Algorithm } from "../../../../shared/modules/oauth/clients.ts";
import {
  type Call,
  GeneratedKeys,
  type KeyFamily,
  type KeyStore,
  maintainSchedule,
  moduleState,
  readSchedule,
  type Services,
} from "../../../index.ts";
import { KEYS_TABLE } from "../tables.ts";

export const ACCESS_ALGORITHM: Algorithm = "RS256";

/** A node reads the keys four times a second, and a verifier asks a node no more often than that. */
const SPREAD_MS = 750;

export type Signing = Call<"follower">;
export type Rings = Record<Algorithm, GeneratedKeys>;
type Installation = Pick<Services, "config">;

function familyOf(algorithm: Algorithm): KeyFamily {
  return { table: KEYS_TABLE, algorithm, marks: { algorithm } };
}

/** In the order in which they are made. */
export const KEY_FAMILIES: KeyFamily[] = [familyOf("RS256"), familyOf("ES256")];

const stateOf = moduleState<{ rings: Rings; ready?: Promise<void> }, Installation>(() => ({
  rings: {
    RS256: new GeneratedKeys(familyOf("RS256")),
    ES256: new GeneratedKeys(familyOf("ES256")),
  },
}));

export async function followKeys(store: KeyStore & Installation): Promise<void> {
  for (const ring of Object.values(stateOf(store).rings)) {
    await ring.pull(store);
    // An installation that has never been a provider pays for one query, and no more.
    if (ring.isEmpty) return;
  }
}

/** The keys that there are, which may be none. */
export async function knownKeys(call: Signing): Promise<Rings> {
  await call.follower.requireFresh();
  return stateOf(call).rings;
}

/** Makes the first keys if there are none, so that only a provider ever pays for them. */
export async function readyKeys(call: Signing): Promise<Rings> {
  const state = stateOf(call);
  state.ready ??= prepare(call).catch((error: unknown) => {
    state.ready = undefined;
    throw error;
  });
  await state.ready;
  return knownKeys(call);
}

async function prepare(call: Signing): Promise<void> {
  for (const family of KEY_FAMILIES) await maintainSchedule({ ...call, family });
  // Later keys are published long before they sign. The first must reach the other nodes too.
  const [first] = await readSchedule({ ...call, family: familyOf(ACCESS_ALGORITHM) });
  const ageMs = call.clock() - (first?.created_at.getTime() ?? 0);
  if (ageMs < SPREAD_MS) await sleep(SPREAD_MS - Math.max(ageMs, 0));
  // Twice, since the first may only join a pull that began before the keys were there.
  await call.follower.sync();
  await call.follower.sync();
}

/** Generates the keys that are due, once there are any. */
export async function maintainKeys(services: Services): Promise<void> {
  for (const { family, isEmpty } of Object.values(stateOf(services).rings))
    if (!isEmpty) await maintainSchedule({ ...services, family });
}

export async function publishedKeys(call: Signing): Promise<{ keys: JWK[] }> {
  return { keys: Object.values(await readyKeys(call)).flatMap((ring) => ring.published()) };
}

/** Under a name of its own, where a verifier that ignores `typ` never looks. */
export function feedFields(services: Installation): { provider: { issuer: string; keys: JWK[] } } {
  const keys = stateOf(services).rings[ACCESS_ALGORITHM].published();
  return { provider: { issuer: services.config.publicUrl, keys } };
}
