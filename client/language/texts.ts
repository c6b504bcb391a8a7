import { createInstance } from "i18next";
import english from "../../shared/locales/en.json" with { type: "json" };

export type Catalogue = Omit<typeof english, "mail">;

type KeysOf<Texts> = {
  [Key in keyof Texts & string]: Texts[Key] extends string ? Key : `${Key}.${KeysOf<Texts[Key]>}`;
}[keyof Texts & string];

export type TextKey = KeysOf<Catalogue>;

/** What the pages say, in one language. */
export interface Texts {
  language: string;
  t(key: TextKey, values?: Record<string, string | number | undefined>): string;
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
  return { language, t: (key, values = {}) => i18next.t(key, { replace: values }) };
}
