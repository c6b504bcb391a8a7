import { JSONParser } from "@streamparser/json";
import type { Entry } from "./fields.ts";
import type { TextFile } from "./text-file.ts";

const MAX_LINE_CHARACTERS = 1_000_000;

export function isJson({ head }: TextFile): boolean {
  return /^\s*(\{|\[\s*(\{|\]))/.test(head);
}

/** An array, an object with a `users` array, or one object to a line. */
export function readJson(file: TextFile): AsyncGenerator<Entry> {
  const start = file.head.trimStart();
  if (start.startsWith("[")) return readArray(file, ["$.*"]);
  const [firstLine = ""] = start.split("\n", 1);
  const first = parseLine(firstLine, 1);
  const isUser = "value" in first && !/"users"\s*:\s*\[/i.test(firstLine);
  return isUser ? readLines(file) : readArray(file, ["$.users.*", "$.Users.*", "$.USERS.*"]);
}

async function* readArray(file: TextFile, paths: string[]): AsyncGenerator<Entry> {
  const parser = new JSONParser({ paths, keepStack: false });
  const ready: Entry[] = [];
  let row = 0;
  parser.onValue = ({ value }) => ready.push({ row: ++row, value });
  try {
    for await (const text of file.read()) {
      parser.write(text);
      yield* ready.splice(0);
    }
    if (!parser.isEnded) parser.end();
  } catch {
    yield* ready;
    // Not the parser's message, which quotes the text.
    throw new Error(`The file is not valid JSON after user ${row}. It may be cut short.`);
  }
}

async function* readLines(file: TextFile): AsyncGenerator<Entry> {
  let [row, rest] = [0, ""];
  for await (const text of file.read()) {
    const lines = (rest + text).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) {
      row++;
      if (line.trim()) yield parseLine(line, row);
    }
    if (rest.length > MAX_LINE_CHARACTERS)
      throw new Error(`Line ${row + 1} is too long to be one user.`);
  }
  if (rest.trim()) yield parseLine(rest, row + 1);
}

function parseLine(line: string, row: number): Entry {
  try {
    return { row, value: JSON.parse(line) };
  } catch {
    return { row, fault: "it is not valid JSON" };
  }
}
