import type { Services } from "./auth/call.ts";
import type { Config, CoreConfig } from "./config.ts";
import type { SettingsReader } from "./settings/reader.ts";

// A module is one constant object, and a process may run several installations. So what differs
// between those is found through the installation's settings.

export interface ModuleSettings<Values> {
  read(settings: SettingsReader, config: CoreConfig): Values;
  of(config: Config): Values;
}

/** Give the result to the module as `settings`. They are read and checked with the core's. */
export function moduleSettings<Values>(
  read: ModuleSettings<Values>["read"],
): ModuleSettings<Values> {
  const settings: ModuleSettings<Values> = {
    read,
    of(config) {
      if (!config.ofModules.has(settings)) throw new Error("These are no module's `settings`.");
      return config.ofModules.get(settings) as Values;
    },
  };
  return settings;
}

/** Something that a module keeps in memory, such as a cache. It is made on first use. */
export function moduleState<
  State extends object,
  Needs extends Pick<Services, "config"> = Services,
>(create: (services: Needs) => State): (services: Needs) => State {
  const states = new WeakMap<Config, State>();
  return (services) => {
    const known = states.get(services.config);
    if (known) return known;
    const state = create(services);
    states.set(services.config, state);
    return state;
  };
}
