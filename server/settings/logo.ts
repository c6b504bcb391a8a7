import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { codeOf } from "../runtime/messages.ts";

const MAX_BYTES = 1024 * 1024;

/** By how the file begins, since its name may be anything. */
const TYPES: [type: string, start: RegExp][] = [
  ["image/png", /^\x89PNG\r\n/],
  ["image/jpeg", /^\xff\xd8\xff/],
  ["image/gif", /^GIF8[79]a/],
  ["image/webp", /^RIFF.{4}WEBP/s],
  ["image/svg+xml", /^(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*|\]>\s*){0,40}<svg[\s>]/s],
];

export interface Logo {
  bytes: Buffer;
  type: string;
  /** Relative to PUBLIC_URL. It changes with the file, so that no cache shows an old one. */
  url: string;
}

export function readLogo(given: string): Logo {
  if (/^(https?|data):/i.test(given.trim()))
    throw new Error("must be the path of a file, not a URL");
  const path = resolve(given.trim());
  const bytes = readSmallFile(path);
  const start = bytes.toString("latin1", 0, 4096).replace(/<!--.*?-->/gs, "");
  const type = TYPES.find(([, pattern]) => pattern.test(start))?.[0];
  if (!type) throw new Error(`must be a PNG, JPEG, GIF, WebP or SVG image, and ${path} is none`);
  return {
    bytes,
    type,
    url: `logo?v=${createHash("sha256").update(bytes).digest("hex").slice(0, 12)}`,
  };
}

function readSmallFile(path: string): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MAX_BYTES) return readFileSync(path);
  } catch (error) {
    throw new Error(`cannot be read (${path}: ${codeOf(error)})`);
  }
  throw new Error(`must be a file of at most 1 MiB, and ${path} is not`);
}
