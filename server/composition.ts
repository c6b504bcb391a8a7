import type { Hooks } from "./auth/hooks.ts";
import type { Config } from "./config.ts";
import { coreMigrations } from "./db/migrations/core.ts";
import { ownedRows } from "./db/records/owned-rows.ts";
import { FEATURES } from "./features/list.ts";
import type { Module, ModuleSet, NamedModule } from "./module.ts";
import { CORE_NAMES, type RouterWith } from "./routers/root.ts";
import { isLoopback } from "./settings/loopback.ts";

// The only file that knows which modules exist.

/** What an app adds to Gatehouse: the options of the library, or the default export of `--config`. */
export interface Extensions {
  /** By name. With these, there are no samples unless FEATURES names them. */
  modules?: Record<string, Module>;
  hooks?: Hooks;
  /** The folder of a built client, to serve in place of Gatehouse's own. */
  ui?: string | URL;
}

/** The type of the API, for a tRPC client. Give it `typeof modules` to include your own. */
export type AppRouter<Modules = typeof FEATURES> = RouterWith<Modules>;

export interface Composition extends Omit<Extensions, "modules"> {
  modules: ModuleSet;
}

export const BUILT_IN: NamedModule[] = Object.entries(FEATURES);

const isBuiltIn = (module: Module): boolean => BUILT_IN.some(([, other]) => other === module);

export function compose(config: FeatureSettings, extensions: Extensions = {}): Composition {
  // FEATURES has the last word on a sample, also on one that the app lists.
  const own = Object.entries(extensions.modules ?? {}).filter(
    ([, module]) => !(config.areFeaturesChosen && module.isSample && isBuiltIn(module)),
  );
  const chosen = chosenFeatures(config, extensions.modules ? own : undefined);
  for (const [name] of own) {
    if (CORE_NAMES.includes(name) || name === coreMigrations.name)
      throw new Error(`A module cannot be named ${name}, which Gatehouse uses itself.`);
    if (chosen.some(([other]) => other === name))
      throw new Error(`The module ${name} has the name of a sample. Take that out of FEATURES.`);
  }
  const enabled = [...chosen, ...own];
  // An app's database gets no sample's tables unasked, since it may want those names for its own.
  const present = extensions.modules ? enabled : BUILT_IN;

  const migrations = present.map(([name, module]) => ({ name, steps: module.migrations ?? [] }));
  const models = present.flatMap((entry) => {
    const { model } = entry[1];
    return model ? [[model.table, { ...model, isEnabled: enabled.includes(entry) }] as const] : [];
  });
  return {
    ...extensions,
    modules: {
      enabled,
      migrations: [coreMigrations, ...migrations],
      models: new Map(models),
      exportUser: exporterOf(present),
    },
  };
}

/** Of disabled modules too, since their rows are still stored. */
function exporterOf(modules: NamedModule[]): ModuleSet["exportUser"] {
  return async (db, userId) => {
    const parts: Record<string, unknown> = {};
    for (const [name, module] of modules)
      parts[name] = await (module.exportUser?.(db, userId) ??
        ownedRows(db, module.migrations ?? [], userId));
    return parts;
  };
}

type FeatureSettings = Pick<Config, "features" | "areFeaturesChosen">;

function chosenFeatures(
  { features, areFeaturesChosen }: FeatureSettings,
  own: NamedModule[] | undefined,
): NamedModule[] {
  if (own && !areFeaturesChosen) return [];
  if (!features) return BUILT_IN;
  const lower = ([name]: NamedModule): string => name.toLowerCase();
  const wanted = features.map((name) => name.toLowerCase());
  if (wanted.some((name) => name !== "none" && !BUILT_IN.map(lower).includes(name))) {
    throw new Error(`FEATURES must be none, or any of: ${Object.keys(FEATURES).join(", ")}.`);
  }
  return BUILT_IN.filter((entry) => wanted.includes(lower(entry)));
}

/** What to tell the operator of a public server that has the samples only by default. */
export function samplesWarning(config: Config, { enabled }: ModuleSet): string | undefined {
  const hosts = [config.host, new URL(config.publicUrl).hostname];
  if (config.demo || config.areFeaturesChosen || hosts.every(isLoopback)) return undefined;
  const samples = enabled.flatMap(([name, { isSample }]) => (isSample ? [name] : []));
  if (samples.length === 0) return undefined;
  const own = enabled.flatMap(([name, module]) =>
    isBuiltIn(module) && !module.isSample ? [name] : [],
  );
  return `This server is public, and has the sample features (${samples.join(", ")}) because FEATURES is unset. Set FEATURES=${own.join() || "none"} to remove them, or FEATURES=all to keep them.`;
}
