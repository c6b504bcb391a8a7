export type JsonObject = Record<string, unknown>;

/** So that `passwordHash`, `password_hash` and `Password Hash` are one name. */
export function keyOf(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Exports spell a missing value in several ways. */
export function isBlank(value: unknown): boolean {
  if (typeof value === "string") return /^\s*(NULL|null|\\N|\[\]|\{\})?\s*$/.test(value);
  return typeof value === "object" ? Object.keys(value ?? {}).length === 0 : value === undefined;
}

/** Takes off what wraps a value: JSON inside text, as in a CSV cell, and MongoDB's `{"$date": …}`. */
export function unwrapped(value: unknown): unknown {
  if (typeof value === "string" && /^\s*(\{\s*"|\[\s*["{])/.test(value)) {
    try {
      return unwrapped(JSON.parse(value));
    } catch {
      return value;
    }
  }
  if (!isObject(value)) return value;
  const inner = value.$oid ?? value.$date ?? value.$numberLong ?? value.$numberInt;
  return inner === undefined ? value : unwrapped(inner);
}

export function toText(value: unknown): string {
  if (isObject(value) || (Array.isArray(value) && value.some(isObject)))
    throw new Error("it is not text");
  return String(value).trim();
}

/** A keyword, however it was typed: in full-width letters, or with a full stop. */
export function toWord(value: unknown): string {
  return String(value).normalize("NFKC").trim().replace(/\.$/, "");
}

export function toFlag(value: unknown): boolean | undefined {
  const text = toWord(value);
  if (/^(true|t|yes|y|on|1(\.0+)?)$/i.test(text)) return true;
  return /^(false|f|no|n|off|0(\.0+)?)$/i.test(text) ? false : undefined;
}

/** Never split at a space: the role `Content Admin` must not become `admin`. */
export function toList(value: unknown): string[] {
  const items = toText(value).split(/[,;|[\]{}"]/);
  return items.map((item) => item.trim()).filter(Boolean);
}

/** A number beyond 2^53 has lost its last digits, and could name someone else. */
export function toId(value: unknown): string {
  if (typeof value === "number" && !Number.isSafeInteger(value))
    throw new Error("the number is too long to be read exactly; put it in quotes");
  const text = toText(value);
  if (/^\d[.,]\d+E\+\d+$/i.test(text)) throw new Error("a spreadsheet has rounded the number");
  // pandas writes a column of whole numbers so, once one of them is missing.
  return text.replace(/^(\d+)\.0$/, "$1");
}
