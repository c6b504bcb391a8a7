import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import de from "../../shared/locales/de.json" with { type: "json" };
import en from "../../shared/locales/en.json" with { type: "json" };
import es from "../../shared/locales/es.json" with { type: "json" };
import fr from "../../shared/locales/fr.json" with { type: "json" };
import { decodeText } from "../runtime/decode-text.ts";
import { codeOf, messageOf } from "../runtime/messages.ts";
import {
  type Catalogue,
  checkText,
  flatten,
  nest,
  type Texts,
  withPluralForms,
} from "./catalogue.ts";

/** Catalogues as JSON, by language. */
export type Catalogues = Record<string, unknown>;

const CORE: Catalogues = { en, de, fr, es };

/** The core's texts in one language, with the modules'. */
function builtIn(code: string, ofModules: Catalogues[]): Texts {
  return new Map([CORE, ...ofModules].flatMap((each) => [...flatten(each[code] ?? {})]));
}

/** The operator's catalogues. */
export interface Overrides {
  byLanguage: Map<string, Texts>;
  /** A key may have left a later release, so one that is unknown stops nothing. */
  warnings: string[];
}

export const NO_OVERRIDES: Overrides = { byLanguage: new Map(), warnings: [] };

/** Reads LOCALES_DIR. An error names the file and the key. */
export function readOverrides(folder: string, ofModules: Catalogues[] = []): Overrides {
  const english = builtIn("en", ofModules);
  const overrides: Overrides = { byLanguage: new Map(), warnings: [] };
  for (const path of cataloguesIn(resolve(folder.trim()))) {
    try {
      const code = languageOf(path);
      if (overrides.byLanguage.has(code)) throw new Error(`there is another file for ${code}`);
      const texts = flatten(parse(readFileSync(path)));
      const unknown = [...texts].filter(([key, text]) => !checkText(key, text, english));
      for (const [key] of unknown) texts.delete(key);
      if (unknown.length > 0) {
        const keys = unknown.slice(0, 10).map(([key]) => key);
        overrides.warnings.push(`${path} has keys that nothing shows: ${keys.join(", ")}.`);
      }
      overrides.byLanguage.set(code, texts);
    } catch (error) {
      throw new Error(`has a fault in ${path}: ${messageOf(error)}`);
    }
  }
  return overrides;
}

function cataloguesIn(folder: string): string[] {
  try {
    // A mounted volume has hidden files of its own.
    const names = readdirSync(folder).filter((name) => /^[^.].*\.json$/i.test(name));
    return names.sort().map((name) => join(folder, name));
  } catch (error) {
    throw new Error(`must be a folder of files such as de.json (${folder}: ${codeOf(error)})`);
  }
}

function languageOf(path: string): string {
  const name = /([^\\/]+)\.json$/i.exec(path)?.[1]?.replaceAll("_", "-") ?? "";
  if (/^[a-z]{2,3}(-[a-z]{4})?(-([a-z]{2}|\d{3}))?$/i.test(name))
    return Intl.getCanonicalLocales(name)[0] ?? name;
  throw new Error("it must be named for its language, as in it.json or pt-BR.json");
}

function parse(bytes: Buffer): unknown {
  try {
    return JSON.parse(decodeText(bytes));
  } catch (error) {
    const reason = messageOf(error);
    throw new Error(
      error instanceof SyntaxError ? `it is not valid JSON (${reason})` : `it ${reason}`,
    );
  }
}

/** Every language that there is, built in or the operator's. */
export class Languages {
  readonly codes: string[];
  readonly #overrides: Overrides;
  readonly #ofModules: Catalogues[];
  readonly #merged = new Map<string, Catalogue>();

  /** For whoever has not said which they want, and for any text that a catalogue lacks. */
  readonly fallback: string;

  constructor(overrides: Overrides, fallback: string, ofModules: Catalogues[] = []) {
    this.#ofModules = ofModules;
    this.codes = Languages.codesWith(overrides);
    this.#overrides = overrides;
    this.fallback = fallback;
  }

  static codesWith({ byLanguage }: Overrides): string[] {
    return [...new Set([...Object.keys(CORE), ...byLanguage.keys()])];
  }

  /** What the language calls itself. */
  nameOf(code: string): string {
    const given = this.#overrides.byLanguage.get(code)?.get("language");
    const own = (CORE[code] as { language?: string } | undefined)?.language;
    return given ?? own ?? new Intl.DisplayNames(code, { type: "language" }).of(code) ?? code;
  }

  /** With every key. `de-CH` falls back on `de`, then on LOCALE, and then on English. */
  catalogue(code: string): Catalogue {
    let merged = this.#merged.get(code);
    if (merged) return merged;
    const weakestFirst = ["en", this.fallback, code].flatMap((each) => [
      each.split("-")[0] ?? each,
      each,
    ]);
    const layers = weakestFirst.flatMap((each) => [
      builtIn(each, this.#ofModules),
      this.#overrides.byLanguage.get(each) ?? new Map(),
    ]);
    merged = nest(withPluralForms(new Map(layers.flatMap((texts) => [...texts])), code));
    this.#merged.set(code, merged);
    return merged;
  }
}
