import { type ColumnNames, readCsv } from "./csv.ts";
import type { Entry } from "./entry.ts";
import { isJson, readJson } from "./json.ts";
import type { TextFile } from "./text-file.ts";

/** Some at a time, since waiting for each one would cost more than parsing it. */
export function readEntries(file: TextFile, names: ColumnNames): AsyncGenerator<Entry[]> {
  return isJson(file) ? readJson(file) : readCsv(file, names);
}
