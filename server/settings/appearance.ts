import { chooseLanguage } from "../../shared/languages.ts";
import { type Catalogues, Languages, NO_OVERRIDES, readOverrides } from "../locales/languages.ts";
import { type Logo, readLogo } from "./logo.ts";
import type { SettingsReader } from "./reader.ts";
import { type Parser, webUrl } from "./values.ts";

/** How Gatehouse looks to the operator's users. docs/branding.md is the guide. */
export interface Appearance {
  appName: string | undefined;
  appLogo: Logo | undefined;
  /** `#rrggbb`. */
  appColor: string | undefined;
  appUrl: string | undefined;
  languages: Languages;
}

export function readAppearance(settings: SettingsReader, texts: Catalogues[]): Appearance {
  const overrides =
    settings.read("LOCALES_DIR", (folder) => readOverrides(folder, texts)) ?? NO_OVERRIDES;
  settings.doubts.push(...overrides.warnings.map((message) => ({ message, stopsNew: false })));
  const locale = settings.read("LOCALE", language(Languages.codesWith(overrides))) ?? "en";
  return {
    appName: settings.read("APP_NAME", name),
    appLogo: settings.read("APP_LOGO", readLogo),
    appColor: settings.read("APP_COLOR", color),
    appUrl: settings.read("APP_URL", webUrl),
    languages: new Languages(overrides, locale, texts),
  };
}

const name: Parser<string> = (text) => {
  if (/^\P{Cc}{1,100}$/u.test(text.trim())) return text.trim();
  throw new Error("must be one line of at most 100 characters");
};

const color: Parser<string> = (text) => {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(text.trim())?.[1]?.toLowerCase();
  if (digits) return `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
  throw new Error("must be a colour such as #0b7285");
};

function language(codes: string[]): Parser<string> {
  return (text) => {
    // As in de_DE.UTF-8, which is how a system spells it.
    const code = chooseLanguage([text.trim().replace(/[.@].*/, "")], codes);
    if (code) return code;
    throw new Error(`must be one of ${codes.join(", ")}, or have a catalogue in LOCALES_DIR`);
  };
}
