import { randomBytes } from "node:crypto";

const MAX_LENGTH = 80;

/** The slugs to try for a title, best first. Letters of any script are kept. */
export function slugsFor(title: string): string[] {
  const unaccented = title
    .normalize("NFKD")
    .toLowerCase()
    .replace(/(?<=[a-z])\p{M}+|['’]/gu, "");
  const shortened = [...unaccented.normalize("NFC")].slice(0, MAX_LENGTH).join("");
  const words = shortened.match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? [];
  // Digits alone would be taken for an id.
  const slug = (/^\d*$/.test(words.join("-")) ? ["post", ...words] : words).join("-");
  const suffixes = [2, 3, 4, 5, randomBytes(5).toString("hex")];
  return [slug, ...suffixes.map((suffix) => `${slug}-${suffix}`)];
}
