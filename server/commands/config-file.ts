import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Option } from "commander";
import type { Extensions } from "../composition.ts";
import { codeOf, messageOf } from "../runtime/messages.ts";

const USUAL_NAMES = ["js", "mjs", "ts", "mts"].map((ending) => `gatehouse.config.${ending}`);

export interface ConfigOption {
  config?: string;
}

export function configOption(): Option {
  return new Option(
    "--config <file>",
    "an ES module whose default export is { modules, hooks }; by default gatehouse.config.js or .ts",
  );
}

/** Reads the file that was named, or else the one in the working folder if there is one. */
export async function loadExtensions({ config }: ConfigOption): Promise<Extensions> {
  const file = config ?? usualFile();
  if (file === undefined) return {};
  const path = resolve(file);
  if (!file || !existsSync(path)) throw new Error(`There is no file ${path}. Check --config.`);
  if (/\.m?ts$/.test(path)) await allowTypeScript(path);

  const exported = await import(pathToFileURL(path).href).catch((cause: unknown) => {
    const reason =
      codeOf(cause) === "ERR_UNKNOWN_FILE_EXTENSION"
        ? "This version of Node needs the package tsx, installed beside it, to run TypeScript."
        : messageOf(cause);
    throw new Error(`Cannot load ${file}: ${reason}`, { cause });
  });
  const { checkExtensions } = await import("../extensions.ts");
  return checkExtensions(exported.default, `The default export of ${file}`);
}

/** The one that was passed over might hold a hook that keeps people out. */
function usualFile(): string | undefined {
  const found = USUAL_NAMES.filter((name) => existsSync(name));
  if (found.length < 2) return found[0];
  throw new Error(`This folder has ${found.join(" and ")}. Merge them, or name one with --config.`);
}

/** With the app's own copy of tsx. Without one, a newer Node may still manage by itself. */
async function allowTypeScript(path: string): Promise<void> {
  let manifest: string;
  try {
    manifest = createRequire(path).resolve("tsx/package.json");
  } catch {
    return;
  }
  const { exports } = createRequire(path)(manifest);
  const api = new URL(exports["./esm/api"].import.default, pathToFileURL(manifest));
  (await import(api.href)).register();
}
