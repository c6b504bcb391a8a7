import { distance } from "fastest-levenshtein";
import { settingOf } from "./environment.ts";
import type { Doubt, SettingsReader } from "./reader.ts";

/** One letter away from a setting, but common in other programs. */
const UNRELATED = new Set(["API_SECRET", "API_SECRET_FILE"]);

/** Other programs take these apart from the URL. */
const URL_PART = /^(DATABASE|SMTP)_\w*(SSL|TLS|SECURE|PASS)/;

/**
 * Variables that were probably meant as one of the settings read so far. `restrictions` are those
 * whose default lets more in, so that a slip in the name would leave a door open.
 */
export function misspellings({ env, names }: SettingsReader, restrictions: string[]): Doubt[] {
  const known = [...names].flatMap((name) => [name, `${name}_FILE`]);
  const isSet = (name: string): boolean => name in env || `${name}_FILE` in env;

  return Object.keys(env).flatMap((variable) => {
    if (known.includes(variable) || UNRELATED.has(variable)) return [];
    const ignored = `${variable} is not a setting, so it has no effect.`;
    const service = URL_PART.exec(variable)?.[1];
    if (service) return { message: `${ignored} Say it in ${service}_URL.`, stopsNew: false };

    const meant = known.find((name) => resembles(variable, name));
    if (!meant) return [];
    const setting = settingOf(meant);
    const stopsNew = restrictions.includes(setting) && !isSet(setting);
    return { message: `${ignored} Did you mean ${meant}?`, stopsNew };
  });
}

/** The shorter the name, the likelier that one like it belongs to another program. */
function resembles(variable: string, name: string): boolean {
  const typed = variable
    .toUpperCase()
    .replace(/^GATEHOUSE_/, "")
    .replace(/_PATH$/, "_FILE");
  const { length } = settingOf(name);
  if (length < 8) return typed === name;
  const edits = distance(typed, name);
  const isSwap = (): boolean => [...typed].sort().join() === [...name].sort().join();
  return edits <= 1 || (edits === 2 && (length >= 12 || isSwap()));
}
