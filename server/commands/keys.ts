import type { Command } from "commander";
import type { Services } from "../auth/call.ts";
import {
  type KeyStore,
  maintainSchedule,
  readSchedule,
  revokeKey,
  rotateKeys,
} from "../auth/keys/schedule.ts";
import { CAPABILITIES } from "../composition.ts";
import { printTable } from "./terminal.ts";
import { withServices } from "./with-services.ts";

interface Options {
  module?: string;
  json?: boolean;
  now?: boolean;
}

const MODULE = [
  "--module <name>",
  "that module's own keys, and not those of Gatehouse's tokens",
] as const;

export function keysCommand(program: Command): void {
  const keys = program.command("keys").description("manage the generated signing keys");

  keys
    .command("list")
    .description("list the keys that are trusted")
    .option(...MODULE)
    .option("--json", "print JSON")
    .action((options: Options) =>
      withServices(async (services) => list(await storesOf(services, options), options)),
    );

  keys
    .command("rotate")
    .description("move to the next key, once it has been published for 15 minutes")
    .option(...MODULE)
    .option("--now", "do not wait")
    .action((options: Options) =>
      withServices(async (services) => {
        for (const store of await storesOf(services, options)) {
          const { kid, signs_from } = await rotateKeys(store, options.now ?? false);
          console.log(`Key ${kid} signs from ${signs_from.toISOString()}.`);
        }
      }),
    );

  keys
    .command("revoke <kid>")
    .description("stop trusting a key at once, also a module's; sessions go on by refreshing")
    // A key's id may begin with a hyphen.
    .allowUnknownOption()
    .action((kid: string) =>
      withServices(async (services) => {
        await revokeKey((await moduleStoreWith(services, kid)) ?? coreStore(services), kid);
        console.log(`Revoked key ${kid}.`);
      }),
    );
}

async function list(stores: KeyStore[], { module, json }: Options): Promise<void> {
  const rows = [];
  for (const store of stores) {
    await maintainSchedule(store);
    const algorithm = store.family?.algorithm;
    for (const { kid, state, signs_from, created_at } of await readSchedule(store)) {
      const times = { signs_from: signs_from.toISOString(), created_at: created_at.toISOString() };
      rows.push({ kid, state, ...times, algorithm });
    }
  }
  const columns = ["kid", "state", "signs_from", "created_at", ...(module ? ["algorithm"] : [])];
  if (json) console.log(JSON.stringify(rows, null, 2));
  else printTable(columns, rows);
}

async function storesOf(services: Services, { module }: Options): Promise<KeyStore[]> {
  if (!module) return [coreStore(services)];
  const owners = CAPABILITIES.filter(([, { keyFamilies }]) => keyFamilies);
  const families = owners.find(([name]) => name === module)?.[1].keyFamilies;
  if (!families) {
    const names = owners.map(([name]) => name).join(", ") || "none";
    throw new Error(`No module named ${module} has keys. These do: ${names}.`);
  }
  const stores = families.map((family) => ({ ...services, family }));
  for (const store of stores) if ((await readSchedule(store)).length > 0) return stores;
  throw new Error(`The ${module} module has no keys yet. It makes them when it first needs one.`);
}

async function moduleStoreWith(services: Services, kid: string): Promise<KeyStore | undefined> {
  for (const family of services.plugs.keyFamilies) {
    const store = { ...services, family };
    if ((await readSchedule(store)).some((key) => key.kid === kid)) return store;
  }
  return undefined;
}

function coreStore(services: Services): KeyStore {
  const { jwtPrivateKey, jwtSecret } = services.config;
  if (!jwtPrivateKey && !jwtSecret) return services;
  const setting = jwtPrivateKey ? "JWT_PRIVATE_KEY" : "JWT_SECRET";
  throw new Error(
    `The key is set by ${setting}, not generated. To replace it, change that setting.`,
  );
}
