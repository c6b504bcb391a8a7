import type { Hooks } from "./auth/hooks.ts";
import { hasPasswords } from "./auth/passwords/rules.ts";
import type { Config } from "./config.ts";
import { coreMigrations } from "./db/migrations/core.ts";
import { ownedRows } from "./db/records/owned-rows.ts";
import { FEATURES } from "./features/list.ts";
import { endpointsOf, operationsOf } from "./http/operations.ts";
import type { Finding, Module, ModuleSet, NamedModule } from "./module.ts";
import { MODULES } from "./modules/list.ts";
import { plugsOf } from "./plugs.ts";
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
export type AppRouter<Modules = typeof FEATURES> = RouterWith<
  Modules & Omit<typeof MODULES, keyof Modules>
>;

export interface Composition extends Omit<Extensions, "modules"> {
  modules: ModuleSet;
}

/** The samples, and the models that `add-model` has added to a checkout. */
export const BUILT_IN: NamedModule[] = Object.entries(FEATURES);
export const CAPABILITIES: NamedModule[] = Object.entries<Module>(MODULES);

const isBuiltIn = (module: Module): boolean => BUILT_IN.some(([, other]) => other === module);

/** For `loadConfig`, which reads every module's settings along with the core's. */
export function allModules({ modules = {} }: Extensions = {}): Module[] {
  const named = [...CAPABILITIES, ...BUILT_IN, ...Object.entries(modules)];
  return [...new Set(named.map(([, module]) => module))];
}

export function compose(config: Config, extensions: Extensions = {}): Composition {
  const features = featuresOf(config, extensions);
  // An app's database gets no sample's tables unasked, since it may want those names for its own.
  const stored = extensions.modules ? features : BUILT_IN;
  return { ...extensions, modules: moduleSet(config, features, stored) };
}

/** For a command, which cannot see the modules of an app that has Gatehouse as a library. */
export function capabilitiesAlone(config: Config): ModuleSet {
  return moduleSet(config, [], []);
}

function moduleSet(config: Config, features: NamedModule[], stored: NamedModule[]): ModuleSet {
  const capabilities = CAPABILITIES.filter((entry) => !displacerOf(entry, features));
  const enabled = [...capabilities, ...features].filter(([, module]) => isOn(config, module));
  const present = [...CAPABILITIES, ...stored];
  // No app's module has a dot in its name, so it cannot be taken for one of these.
  const keyed = [
    ...CAPABILITIES.map(([name, module]): NamedModule => [`core.${name}`, module]),
    ...stored,
  ];
  const models = stored.flatMap((entry) => {
    const { model } = entry[1];
    return model ? [[model.table, { ...model, isEnabled: enabled.includes(entry) }] as const] : [];
  });
  return {
    enabled,
    present,
    features: enabled.filter((entry) => features.includes(entry)).map(([name]) => name),
    plugs: plugsOf(enabled, present),
    migrations: [
      coreMigrations,
      ...keyed.map(([name, module]) => ({ name, steps: module.migrations ?? [] })),
    ],
    models: new Map(models),
    exportUser: exporterOf(keyed),
  };
}

function isOn(config: Config, { wayIn, isOn }: Module): boolean {
  if (wayIn?.choice && !config.signInMethods.includes(wayIn.kind)) return false;
  return isOn?.(config) ?? true;
}

/** An app may have had its own `webhooks` before Gatehouse did, and keeps them. */
function displacerOf([name, module]: NamedModule, features: NamedModule[]): string | undefined {
  const routes = routesOf(module);
  const clashes = ([other, feature]: NamedModule): boolean =>
    other === name || routesOf(feature).some((route) => routes.includes(route));
  return features.find(clashes)?.[0];
}

function routesOf({ router }: Module): string[] {
  const endpoints = router ? operationsOf(router).flatMap(endpointsOf) : [];
  return endpoints.map(({ method, url }) => `${method} ${url.replace(/:\w+/g, ":")}`);
}

function featuresOf(config: Config, { modules }: Extensions): NamedModule[] {
  // FEATURES has the last word on a sample, also on one that the app lists.
  const own = Object.entries(modules ?? {}).filter(
    ([, module]) => !(config.areFeaturesChosen && module.isSample && isBuiltIn(module)),
  );
  const chosen = chosenFeatures(config, modules ? own : undefined);
  for (const [name] of own) {
    if (CORE_NAMES.includes(name) || name === coreMigrations.name)
      throw new Error(`A module cannot be named ${name}, which Gatehouse uses itself.`);
    if (chosen.some(([other]) => other === name))
      throw new Error(`The module ${name} has the name of a sample. Take that out of FEATURES.`);
  }
  return [...chosen, ...own];
}

/** What the operator should know about the modules. A `fault` stops the start. */
export function checkModules(config: Config, { enabled, present, features }: ModuleSet): Finding[] {
  const own = enabled.filter(([name]) => features.includes(name));
  const displaced = CAPABILITIES.flatMap((entry): Finding[] => {
    const displacer = isOn(config, entry[1]) && displacerOf(entry, own);
    const message = `Gatehouse's ${entry[0]} module is off, since your ${displacer} has its name or one of its routes.`;
    return displacer ? [{ level: "warning", message }] : [];
  });
  const findings = [...displaced, ...present.flatMap(([, module]) => module.check?.(config) ?? [])];
  if (hasPasswords(config) || enabled.some(([, { wayIn }]) => wayIn && wayIn.is !== "key"))
    return findings;
  const message = "Nobody could sign in. Add a method that works here to SIGN_IN_METHODS.";
  return [...findings, { level: "fault", message }];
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
