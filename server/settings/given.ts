import { type Environment, override } from "./environment.ts";

/** Settings as code gives them. Undefined leaves one to the environment, and "" unsets it. */
export type Settings = Record<string, string | number | boolean | readonly string[] | undefined>;

export function withSettings(env: Environment, settings: Settings): Environment {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (typeof value === "function" || (typeof value === "object" && !Array.isArray(value)))
      throw new Error(`${name} must be text, a number, true or false, or a list.`);
  }
  return override(env, Object.fromEntries(given.map(([name, value]) => [name, String(value)])));
}
