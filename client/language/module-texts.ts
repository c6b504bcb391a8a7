import { NAME_IN_TITLE, useTexts } from "./current.ts";
import { createTexts, type KeysOf, type TextKey, type Values } from "./texts.ts";

export interface ModuleTexts<English> {
  language: string;
  t(key: TextKey | KeysOf<Omit<English, "mail">>, values?: Values): string;
}

/** A module's `useTexts`. Its English is built in, for when no catalogue can be fetched. */
export function textsFor<English extends object>(english: English): () => ModuleTexts<English> {
  const builtIn = createTexts(NAME_IN_TITLE, "en", english);
  return function useModuleTexts() {
    const { language, find } = useTexts();
    return { language, t: (key, values) => find(key, values) ?? builtIn.find(key, values) ?? key };
  };
}
