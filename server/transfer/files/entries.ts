import { type ColumnNames, readCsv } from "./csv.ts";
import { isJson, readJson } from "./json.ts";
import type { TextFile } from "./text-file.ts";

/** One entry of the file, or what is wrong with it. In CSV and JSON lines, `row` is the line. */
export type Entry = { row: number } & ({ value: unknown } | { fault: string });

/** Some at a time, since waiting for each one would cost more than parsing it. */
export function readEntries(file: TextFile, names: ColumnNames): AsyncGenerator<Entry[]> {
  return isJson(file) ? readJson(file) : readCsv(file, names);
}
