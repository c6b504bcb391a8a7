import pluralize from "pluralize";

/** An acronym's plural (URLs), an acronym (B2B), or a word, which digits do not end (i18n). */
const WORD = /[A-Z]{2,}s(?![a-z])|[A-Z][A-Z\d]*(?![a-z\d])|[A-Z]?[a-z\d]+/g;

export interface Spellings {
  /** `blog post` */
  words: string;
  /** `Blog post` */
  title: string;
  camel: string;
  pascal: string;
  snake: string;
  kebab: string;
}

export function spell(name: string): Spellings {
  const parts = (name.match(WORD) ?? []).map((part) => part.toLowerCase());
  const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
  const pascal = parts.map(capital).join("");
  return {
    words: parts.join(" "),
    title: capital(parts.join(" ")),
    camel: pascal.charAt(0).toLowerCase() + pascal.slice(1),
    pascal,
    snake: parts.join("_"),
    kebab: parts.join("-"),
  };
}

export function pluralOf(name: string): string {
  return spell(pluralize(spell(name).words)).pascal;
}

/** Short enough that the names of its indexes and keys fit every database. */
export function requireName(kind: string, name: string): void {
  if (/^[A-Za-z][A-Za-z\d_-]*$/.test(name) && spell(name).snake.length <= 40) return;
  throw new Error(
    `"${name}" is not a valid ${kind}. Use up to 40 letters, digits and underscores, beginning with a letter.`,
  );
}
