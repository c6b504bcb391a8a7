import type { Config } from "../config.ts";
import type { Migrations } from "../db/migrations/schema.ts";
import type { Models } from "../db/records/models.ts";
import type { Feature } from "./feature.ts";
import { FEATURES } from "./list.ts";

const all: [name: string, feature: Feature][] = Object.entries(FEATURES);

/** Those of disabled features too, whose tables are kept and kept current. */
export const featureMigrations: Migrations[] = all.map(([name, { migrations }]) => ({
  name,
  steps: migrations,
}));

export function enabledFeatures({ features }: Pick<Config, "features">): typeof all {
  const known = all.map(([name]) => name);
  const wanted = (features ?? known).map((name) => name.toLowerCase());
  if (
    wanted.some((name) => name !== "none" && !known.some((each) => each.toLowerCase() === name))
  ) {
    throw new Error(`FEATURES must be none, or any of: ${known.join(", ")}.`);
  }
  return all.filter(([name]) => wanted.includes(name.toLowerCase()));
}

export function featureModels(config: Pick<Config, "features">): Models {
  const enabled = enabledFeatures(config);
  return new Map(
    all.flatMap((entry) => {
      const { model } = entry[1];
      return model ? [[model.table, { ...model, isEnabled: enabled.includes(entry) }]] : [];
    }),
  );
}
