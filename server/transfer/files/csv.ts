import { finished } from "node:stream/promises";
import { CsvError, parse } from "csv-parse";
import { keyOf } from "../columns/values.ts";
import type { Entry } from "./entry.ts";
import type { TextFile } from "./text-file.ts";

const SEPARATORS = [",", ";", "\t", "|"];
const HEADER_WITHIN_LINES = 50;

export interface ColumnNames {
  /** Whether it holds addresses or usernames. */
  isIdentity(column: string): boolean;
  /** Whether the operator has said what it means. */
  isChosen(column: string): boolean;
}

interface Header {
  /** How many lines and characters are above it. */
  lines: number;
  characters: number;
  separator: string;
}

export async function* readCsv(file: TextFile, names: ColumnNames): AsyncGenerator<Entry[]> {
  const header = findHeader(file.head, names);
  let toEntry: ((row: number, cells: string[]) => Entry | undefined) | undefined;
  let row = header.lines + 1;
  try {
    for await (const records of readRecords(file, header)) {
      const entries: Entry[] = [];
      for (const record of records) {
        const entry = toEntry?.(row, record);
        if (entry) entries.push(entry);
        toEntry ??= rowsUnder(record, names);
        row += record.reduce((lines, cell) => lines + breaksIn(cell), 1);
      }
      yield entries;
    }
  } catch (error) {
    // Not the parser's message, which quotes the text.
    if (!(error instanceof CsvError)) throw error;
    throw new Error(
      `The file is not valid CSV from about line ${row} on (${error.code}). Look for a quote that is not closed.`,
    );
  }
}

async function* readRecords(file: TextFile, header: Header): AsyncGenerator<string[][]> {
  const ready: string[][] = [];
  const parser = parse({
    delimiter: header.separator,
    record_delimiter: "\n",
    trim: true,
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: 1_000_000,
  });
  // Each write is told of its own error.
  parser.on("data", (record) => ready.push(record)).on("error", () => {});

  let above = header.characters;
  for await (const piece of file.read()) {
    const error = await new Promise((done) => parser.write(piece.slice(above), done));
    above = Math.max(0, above - piece.length);
    yield ready.splice(0);
    if (error) throw error;
  }
  await finished(parser.end());
  yield ready;
}

function breaksIn(cell: string): number {
  return cell.includes("\n") ? cell.split("\n").length - 1 : 0;
}

function rowsUnder(
  header: string[],
  names: ColumnNames,
): (row: number, cells: string[]) => Entry | undefined {
  const columns = nameColumns(header, names);
  const width = header.findLastIndex(Boolean) + 1;
  const identities = columns.flatMap((column, index) => (names.isIdentity(column) ? index : []));

  return (row, cells) => {
    if (!cells.some(Boolean) || cells.every((cell, index) => cell === header[index])) return;
    // A row that does not fit its header may have its values under the wrong names, or lack a ban.
    if (cells.length < width || cells.slice(header.length).some(Boolean)) {
      const hint =
        cells.length > width ? "; put quotes around a value with the separator in it" : "";
      return { row, fault: `it has ${cells.length} values for ${width} columns${hint}` };
    }
    // Auth0 puts an apostrophe before every text, so that a spreadsheet takes none for a formula.
    const isEscaped = identities.some((index) => cells[index]?.startsWith("'"));
    const values = isEscaped ? cells.map((cell) => cell.replace(/^'/, "")) : cells;
    return { row, value: Object.fromEntries(columns.map((name, index) => [name, values[index]])) };
  };
}

/** A join of two tables repeats names. Which `disabled` is the user's is not for us to guess. */
function nameColumns(header: string[], names: ColumnNames): string[] {
  const keys = header.map(keyOf);
  const repeats: string[] = [];
  const columns = header.map((name, index) => {
    if (!keys[index]) return `#${index + 1}`;
    const place = keys.slice(0, index + 1).filter((key) => key === keys[index]).length;
    if (place > 1 && !names.isChosen(`${name}#${place}`)) repeats.push(`${name}#${place}`);
    return place > 1 ? `${name}#${place}` : name;
  });
  if (repeats.length === 0) return columns;
  const twice = new Set(repeats.map((column) => column.replace(/#\d+$/, "")));
  throw new Error(
    `The header has more than one column named ${[...twice].join(", ")}. Rename them, or keep the first of each with ${repeats.map((column) => `--ignore '${column}'`).join(" ")}.`,
  );
}

/** Passes over titles and comments, to the first line that names a column of addresses or usernames. */
function findHeader(head: string, names: ColumnNames): Header {
  let characters = 0;
  for (const [lines, text] of head.split("\n", HEADER_WITHIN_LINES).entries()) {
    const isHeader = (separator: string): boolean =>
      text.split(separator).some((column) => names.isIdentity(column));
    const [separator] = SEPARATORS.filter(isHeader).sort(
      (a, b) => text.split(b).length - text.split(a).length,
    );
    if (separator && !text.startsWith("#")) return { lines, characters, separator };
    characters += text.length + 1;
  }
  if (/^\s*[[{]\s*["{]/m.test(head))
    throw new Error("The file has other text above its JSON, such as a comment. Take that out.");
  throw new Error(
    `The file is not JSON, and none of its first ${HEADER_WITHIN_LINES} lines is a header with an email or username column. If that column has another name, give it, as in --map email=COLUMN.`,
  );
}
