/** One user's fields, by their names in lower case with nothing but letters and digits. */
export type Fields = Map<string, unknown>;

/** One entry of the file, or what is wrong with it. In CSV and JSON lines, `row` is the line. */
export type Entry = { row: number } & ({ value: unknown } | { fault: string });

/** So that `passwordHash`, `password_hash` and `Password Hash` are one name. */
export function fieldName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^a-z\d]/g, "");
}

export const EMAIL_FIELDS: string[] = ["email", "primaryemailaddress", "emailaddress"];

export function toFields(value: unknown): Fields {
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw new Error("it is not an object");
  return new Map(Object.entries(value).map(([name, field]) => [fieldName(name), field]));
}

/** The first of the fields that has a value. Exports spell a missing one in several ways. */
export function textOf(fields: Fields, ...names: string[]): string | undefined {
  for (const name of names) {
    const value = fields.get(name);
    if (typeof value === "object" && value !== null && !Array.isArray(value))
      throw new Error(`${name} is not text`);
    const text = String(value ?? "").trim();
    if (!/^(|NULL|null|\\N)$/.test(text)) return text;
  }
  return undefined;
}

/** A guess here could enable an account that was locked, so anything unclear is refused. */
export function flagOf(fields: Fields, name: string): boolean | undefined {
  const text = textOf(fields, name);
  if (text === undefined) return undefined;
  if (/^(true|t|yes|y|1(\.0)?)$/i.test(text)) return true;
  if (/^(false|f|no|n|0(\.0)?)$/i.test(text)) return false;
  throw new Error(`${name} must be true or false`);
}

/** Whether a time field is filled. Some databases write a zero date for none. */
export function hasTime(fields: Fields, name: string): boolean {
  return !/^(0|false|none|000[01]-.*)?$/i.test(textOf(fields, name) ?? "");
}

/** Never split at a space: the role `Content Admin` must not become `admin`. */
export function listOf(fields: Fields, ...names: string[]): string[] {
  const items = textOf(fields, ...names)?.split(/[,;|[\]{}"]/) ?? [];
  return items.map((item) => item.trim()).filter(Boolean);
}
