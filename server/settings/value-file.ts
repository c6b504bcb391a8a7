import { readFileSync, statSync } from "node:fs";
import { decodeText } from "../runtime/decode-text.ts";
import { codeOf, messageOf } from "../runtime/messages.ts";

const MAX_KIB = 64;

/** The value in the file that `NAME_FILE` names. An error's message follows the variable's name. */
export function readValueFile(path: string): string {
  try {
    const text = decodeText(readSmallFile(path));
    if (!text.trim()) throw new Error("is empty");
    const lines = text.split(/\r\n?|\n/);
    return lines.slice(0, lines.findLastIndex((line) => line.trim()) + 1).join("\n");
  } catch (error) {
    const code = codeOf(error);
    if (!code) throw new Error(`names ${path}, which ${messageOf(error)}`);
    // What names no file may be the secret itself, put under the wrong name.
    const file = looksLikePath(path) ? `${path}, which` : "a file that";
    const isMissing = /^(ENOENT|ENOTDIR|ENAMETOOLONG)$/.test(code);
    throw new Error(`names ${file} ${isMissing ? "does not exist" : `cannot be read (${code})`}`);
  }
}

function readSmallFile(path: string): Buffer {
  const stats = statSync(path);
  if (stats.isDirectory()) throw new Error("is a folder, not a file");
  // A pipe or a device may never end.
  if (!stats.isFile()) throw new Error("is not a regular file");
  if (stats.size > MAX_KIB * 1024) throw new Error(`is larger than ${MAX_KIB} KiB`);
  return readFileSync(path);
}

const USUAL_FOLDER = /^(\/(run|var|etc|home|Users|mnt|opt|srv|usr|tmp|app)|\.?\/?secrets?)\//;
const WINDOWS_PATH = /^[a-z]:[\\/][\w .-]+[\\/][\w .\\/-]+$/i;
const LOWER_CASE_PATH = /^(file:\/*|~|\.{1,2}|\/[a-z\d._-]+)(\/[a-z\d._-]+)+$/;

/**
 * One base64 secret in 64 begins with a slash, so that alone proves nothing. But a random one
 * names no file and no usual folder, and is not all in lower case.
 */
export function looksLikePath(text: string): boolean {
  const path = text.trim();
  return (
    [USUAL_FOLDER, WINDOWS_PATH, LOWER_CASE_PATH].some((form) => form.test(path)) || isFile(path)
  );
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
