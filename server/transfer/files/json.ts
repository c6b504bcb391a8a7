import { JSONParser, TokenType } from "@streamparser/json";
import type { Entry } from "./entry.ts";
import { RepeatedKeys } from "./repeated-keys.ts";
import type { TextFile } from "./text-file.ts";

const MAX_LINE_CHARACTERS = 1_000_000;

export function isJson({ head }: TextFile): boolean {
  return /^\s*(\{|\[\s*(\{|\]))/.test(head);
}

/** An array, an object with a `users` array, or one object to a line. */
export function readJson(file: TextFile): AsyncGenerator<Entry[]> {
  const start = file.head.trimStart();
  if (start.startsWith("[")) return readArray(file, ["$.*"]);
  const [firstLine = ""] = start.split("\n", 1);
  const isUser = parsed(firstLine) !== undefined && !/"users"\s*:\s*\[/i.test(firstLine);
  return isUser ? readLines(file) : readArray(file, ["$.users.*", "$.Users.*", "$.USERS.*"]);
}

async function* readArray(file: TextFile, paths: string[]): AsyncGenerator<Entry[]> {
  const parser = new JSONParser({ paths, keepStack: false });
  const ready: Entry[] = [];
  let row = 0;
  const keys = new RepeatedKeys();
  let previous: unknown;
  parser.onToken = ({ token, value }) => {
    if (token === TokenType.LEFT_BRACE) keys.enter();
    if (token === TokenType.RIGHT_BRACE) keys.leave();
    if (token === TokenType.COLON) keys.see(String(previous));
    previous = value;
  };
  parser.onValue = ({ value }) => ready.push(toEntry(++row, value, keys.fault()));
  try {
    for await (const text of file.read()) {
      parser.write(text);
      yield ready.splice(0);
    }
    if (!parser.isEnded) parser.end();
  } catch {
    // Not the parser's message, which quotes the text.
    throw new Error(
      `The file is not valid JSON after user ${row}. It may be cut short, or have a stray comma or comment.`,
    );
  }
}

async function* readLines(file: TextFile): AsyncGenerator<Entry[]> {
  let [row, rest] = [0, ""];
  for await (const text of file.read()) {
    const lines = (rest + text).split("\n");
    rest = lines.pop() ?? "";
    yield lines.flatMap((line, index) => (line.trim() ? parseLine(line, row + index + 1) : []));
    row += lines.length;
    if (rest.length > MAX_LINE_CHARACTERS)
      throw new Error(`Line ${row + 1} is too long to be one user.`);
  }
  if (rest.trim()) yield [parseLine(rest, row + 1)];
}

function parseLine(line: string, row: number): Entry {
  const value = parsed(line);
  return toEntry(
    row,
    value,
    value === undefined ? "it is not valid JSON" : RepeatedKeys.faultIn(line),
  );
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function toEntry(row: number, value: unknown, fault: string | undefined): Entry {
  return fault ? { row, fault } : { row, value };
}
