import { createReadStream, statSync } from "node:fs";
import { TextDecoder } from "node:util";
import { markedEncoding, strictDecoder } from "../../runtime/decode-text.ts";
import { codeOf, messageOf } from "../../runtime/messages.ts";

const HEAD_CHARACTERS = 256 * 1024;

export interface TextFile {
  /** Enough of its start to tell its layout. */
  head: string;
  /** Reads it from the start, with every line ending in `\n`. */
  read(): AsyncGenerator<string>;
}

/** Decodes the whole file once, so that a wrong encoding is named as that, and not as bad CSV. */
export async function openTextFile(path: string, encoding = "utf-8"): Promise<TextFile> {
  const read = (): AsyncGenerator<string> => decode(path, encoding);
  let head = "";
  try {
    if (!statSync(path).isFile())
      throw new Error("is read more than once, so it cannot be a pipe or a folder. Save it first");
    for await (const text of read()) if (head.length < HEAD_CHARACTERS) head += text;
  } catch (error) {
    throw new Error(
      codeOf(error)
        ? `Cannot read the file ${path} (${codeOf(error)}). Check its path.`
        : `The file ${messageOf(error)}.`,
    );
  }
  return { head, read };
}

async function* decode(path: string, declared: string): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let line = 1;
  let afterReturn = false;

  function decodeNext(current: TextDecoder, bytes?: Buffer): string {
    try {
      return current.decode(bytes, { stream: bytes !== undefined });
    } catch {
      const [before = ""] = new TextDecoder(current.encoding)
        .decode(bytes)
        .slice(3)
        .split("\uFFFD");
      const where = line + before.split(/\r\n?|\n/).length - 1;
      throw new Error(
        `is not valid ${current.encoding.toUpperCase()} at line ${where}. Save it as UTF-8, or name its encoding, as in --encoding windows-1252`,
      );
    }
  }

  for await (const bytes of createReadStream(path) as AsyncIterable<Buffer>) {
    if (!decoder && /^(PK\p{Cc}\p{Cc}|\p{Cc}\x8b)/u.test(bytes.toString("latin1", 0, 4))) {
      throw new Error("is a workbook or an archive. Save it as CSV, or unpack it");
    }
    decoder ??= strictDecoder(markedEncoding(bytes) ?? declared);
    const raw = decodeNext(decoder, bytes);
    // A CRLF may straddle two pieces.
    const text = raw.slice(afterReturn && raw.startsWith("\n") ? 1 : 0).replace(/\r\n?/g, "\n");
    afterReturn = raw.endsWith("\r");
    line += text.split("\n").length - 1;
    yield text;
  }
  if (decoder) decodeNext(decoder);
}
