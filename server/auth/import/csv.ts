import { Readable } from "node:stream";
import { CsvError, type Info, parse } from "csv-parse";
import { EMAIL_FIELDS, type Entry, fieldName } from "./fields.ts";
import type { TextFile } from "./text-file.ts";

const SEPARATORS = [",", ";", "\t", "|"];
const HEADER_WITHIN_LINES = 50;

interface Header {
  /** How many lines and characters are above it. */
  lines: number;
  characters: number;
  separator: string;
}

export async function* readCsv(file: TextFile): AsyncGenerator<Entry> {
  const header = findHeader(file.head);
  const parser = parse({
    delimiter: header.separator,
    record_delimiter: "\n",
    info: true,
    trim: true,
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: 1_000_000,
  });
  const source = Readable.from(skipping(file.read(), header.characters));
  source.on("error", (error) => parser.destroy(error)).pipe(parser);

  let names: string[] | undefined;
  let nextRow = header.lines + 1;
  try {
    for await (const { record, info } of parser as AsyncIterable<{
      record: string[];
      info: Info;
    }>) {
      const row = nextRow;
      nextRow = header.lines + info.lines + 1;
      if (!names) names = record;
      else if (record.some(Boolean) && record.join() !== names.join())
        yield toEntry(row, names, record);
    }
  } catch (error) {
    // Not the parser's message, which quotes the text.
    if (!(error instanceof CsvError)) throw error;
    throw new Error(
      `The file is not valid CSV from about line ${nextRow} on (${error.code}). Look for a quote that is not closed.`,
    );
  } finally {
    source.destroy();
  }
}

/** A row that does not fit its header may have its values under the wrong names, or lack a ban. */
function toEntry(row: number, names: string[], cells: string[]): Entry {
  const width = names.findLastIndex(Boolean) + 1;
  if (cells.length < width || cells.slice(names.length).some(Boolean)) {
    const hint = cells.length > width ? "; put quotes around a value with the separator in it" : "";
    return { row, fault: `it has ${cells.length} values for ${width} columns${hint}` };
  }
  // Auth0 puts an apostrophe before every text, so that a spreadsheet takes none for a formula.
  const isEscaped = names.some((name, index) => cells[index]?.startsWith("'") && isIdentity(name));
  const values = isEscaped ? cells.map((cell) => cell.replace(/^'/, "")) : cells;
  return { row, value: Object.fromEntries(names.map((name, index) => [name, values[index]])) };
}

function isIdentity(column: string): boolean {
  return [...EMAIL_FIELDS, "username"].includes(fieldName(column));
}

/** Passes over titles and comments, to the first line that names a column of addresses or usernames. */
function findHeader(head: string): Header {
  let characters = 0;
  for (const [lines, text] of head.split("\n", HEADER_WITHIN_LINES).entries()) {
    const isHeader = (separator: string): boolean => text.split(separator).some(isIdentity);
    const [separator] = SEPARATORS.filter(isHeader).sort(
      (a, b) => text.split(b).length - text.split(a).length,
    );
    if (separator && !text.startsWith("#")) return { lines, characters, separator };
    characters += text.length + 1;
  }
  throw new Error(
    `The file is not JSON, and none of its first ${HEADER_WITHIN_LINES} lines is a header with an email or username column.`,
  );
}

async function* skipping(pieces: AsyncIterable<string>, count: number): AsyncGenerator<string> {
  let left = count;
  for await (const piece of pieces) {
    if (piece.length > left) yield piece.slice(left);
    left = Math.max(0, left - piece.length);
  }
}
