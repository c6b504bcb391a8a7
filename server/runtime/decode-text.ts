import { TextDecoder } from "node:util";

/** The encoding that the first bytes show, if they show one. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // JSON, CSV and .env files all open in ASCII, so a zero byte there means UTF-16 with no mark.
  if (first && second === 0) return "utf-16le";
  if (first === 0 && second) return "utf-16be";
  return undefined;
}

/** A decoder that drops the byte-order mark, and throws rather than guess at a bad byte. */
export function strictDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new Error(`is in the encoding ${encoding.slice(0, 40)}, which is not supported`);
  }
}

/** Decodes as the bytes are marked, else as declared. An error's message lacks only its subject. */
export function decodeText(bytes: Uint8Array, declared = "utf-8"): string {
  const decoder = strictDecoder(markedEncoding(bytes) ?? declared);
  try {
    // In two steps, because Node 20's shortcut for one reads windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new Error(`is not valid ${decoder.encoding.toUpperCase()} text`);
  }
}
