import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { UrlOptions } from "../url-options.ts";

export const IN_MEMORY = ":memory:";

/** Reads what follows `sqlite:`. */
export function readSqliteUrl(text: string): { path: string; warnings: string[] } {
  const [, file = text, query] = /^([^?]+)\?(.*=.*)$/.exec(text) ?? [];
  // Earlier releases took the query for part of the file's name, and the data is in that file.
  if (query && existsSync(text)) {
    const warning =
      "The database URL's options are ignored, and are part of the file's name. Stop the server, rename the file and remove them.";
    return { path: resolve(text), warnings: [warning] };
  }
  const options = new UrlOptions(new URLSearchParams(query));
  options.choose("mode", { rwc: true, rw: true });
  options.choose("immutable", { 0: false, false: false });
  return { path: file === IN_MEMORY ? file : resolve(file), warnings: options.finish() };
}
