import type { TFunction } from "i18next";
import type { Languages } from "./languages.ts";

interface Speaker {
  publicUrl: string;
  appName: string | undefined;
  languages: Languages;
}

const loaded = new WeakMap<Languages, Map<string, Promise<TFunction>>>();

export function appNameOf({ appName, publicUrl }: Speaker): string {
  return appName ?? new URL(publicUrl).host;
}

/** The catalogue's texts, for what the server words itself. They are plain text, and not escaped. */
export function translator(config: Speaker, language: string): Promise<TFunction> {
  const byLanguage = loaded.get(config.languages) ?? new Map<string, Promise<TFunction>>();
  const loading = byLanguage.get(language) ?? load(config, language);
  loaded.set(config.languages, byLanguage.set(language, loading));
  return loading;
}

// On first use, since many servers never send a mail.
async function load(config: Speaker, lng: string): Promise<TFunction> {
  const { createInstance } = await import("i18next");
  const resources = { [lng]: { translation: config.languages.catalogue(lng) } };
  const interpolation = { escapeValue: false, defaultVariables: { app: appNameOf(config) } };
  return createInstance().init({ lng, resources, interpolation });
}
