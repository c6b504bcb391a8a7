/** Texts by their keys, which are the paths in a catalogue's JSON with dots between. */
export type Texts = Map<string, string>;

export interface Catalogue {
  [key: string]: string | Catalogue;
}

const PLURAL = /_(zero|one|two|few|many|other)$/;
const PLACEHOLDER = /\{\{\s*(\w+)\s*(?:,[^{}]*)?\}\}/g;

/** An error's message begins with the key at fault. */
export function flatten(catalogue: unknown, path = ""): Texts {
  if (typeof catalogue === "string" && path) return new Map([[path, catalogue]]);
  if (typeof catalogue !== "object" || !catalogue || Array.isArray(catalogue))
    throw new Error(path ? `${path} must be text` : "it must be a JSON object");
  return new Map(
    Object.entries(catalogue).flatMap(([key, value]) => [
      ...flatten(value, path ? `${path}.${key}` : key),
    ]),
  );
}

export function nest(texts: Texts): Catalogue {
  const root: Catalogue = {};
  for (const [key, text] of texts) {
    const parts = key.split(".");
    let section = root;
    for (const part of parts.slice(0, -1)) {
      section[part] ??= {};
      section = section[part] as Catalogue;
    }
    section[parts.at(-1) ?? key] = text;
  }
  return root;
}

export function placeholdersOf(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].map((match) => match[1] ?? "");
}

/** The key under which the English catalogue has this text. Other languages have more plural forms. */
export function englishKey(key: string): string {
  return key.replace(PLURAL, "_other");
}

/** Throws if the text could not be shown. Returns false if nothing ever shows it. */
export function checkText(key: string, text: string, english: Texts): boolean {
  const original = english.get(englishKey(key));
  if (original === undefined) {
    const clash = [...english.keys()].find((known) => overlap(key, known));
    if (clash) throw new Error(`${key} does not have the shape of the English ${clash}`);
    return false;
  }
  if (!text.trim()) throw new Error(`${key} is empty`);
  if (/\{\{|\}\}/.test(text.replace(PLACEHOLDER, "")))
    throw new Error(`${key} has a broken placeholder. Write one as {{name}}`);
  const allowed = new Set([
    "app",
    ...placeholdersOf(original),
    ...(PLURAL.test(key) ? ["count"] : []),
    ...(key.startsWith("mail.") ? ["email"] : []),
  ]);
  const unknown = placeholdersOf(text).find((name) => !allowed.has(name));
  if (unknown)
    throw new Error(`${key} has {{${unknown}}}, but can have only: ${[...allowed].join(", ")}`);
  return true;
}

/** One is a text where the other has a section. */
function overlap(a: string, b: string): boolean {
  return a.startsWith(`${b}.`) || b.startsWith(`${a}.`);
}

/** Gives each plural form that a language has, and a catalogue lacks, the catalogue's `_other` text. */
export function withPluralForms(texts: Texts, language: string): Texts {
  const { pluralCategories } = new Intl.PluralRules(language).resolvedOptions();
  const filled = [...texts]
    .filter(([key]) => key.endsWith("_other"))
    .flatMap(([key, text]) =>
      pluralCategories.map((form) => [key.replace(/other$/, form), text] as const),
    );
  return new Map([...filled, ...texts]);
}
