import { createInstance } from "i18next";
import english from "../../shared/locales/en.json" with { type: "json" };

export type Catalogue = Omit<typeof english, "mail">;

export type KeysOf<Texts> = {
  [Key in keyof Texts & string]: Texts[Key] extends string ? Key : `${Key}.${KeysOf<Texts[Key]>}`;
}[keyof Texts & string];

export type TextKey = KeysOf<Catalogue>;

export type Values = Record<string, string | number | undefined>;

/** What the pages say, in one language. */
export interface Texts {
  language: string;
  t(key: TextKey, values?: Values): string;
  /** For a key that the catalogue may lack, such as a module's. */
  find(key: string, values?: Values): string | undefined;
}

/** English is built in, so that a page can still speak when no catalogue can be fetched. */
export function createTexts(app: string, language = "en", catalogue: object = english): Texts {
  const i18next = createInstance();
  void i18next.init({
    lng: language,
    resources: { [language]: { translation: catalogue } },
    initAsync: false,
    // React escapes whatever it shows.
    interpolation: { escapeValue: false, defaultVariables: { app } },
  });
  const has = (key: string): boolean =>
    typeof i18next.getResource(language, "translation", key) === "string";
  const t = (key: string, values: Values = {}): string => i18next.t(key, { replace: values });
  return {
    language,
    t,
    find: (key, values) => (has(key) ? t(key, values) : undefined),
  };
}
