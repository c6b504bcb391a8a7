import { fieldError } from "../../../shared/errors.ts";
import { chooseLanguage } from "../../../shared/languages.ts";
import type { Config } from "../../config.ts";

/** The language that serves the one asked for. Null leaves the choice to the browser. */
export function knownLocale(
  { languages }: Pick<Config, "languages">,
  given: string | null | undefined,
): string | null {
  const code = given ? chooseLanguage([given], languages.codes) : null;
  if (code !== undefined) return code;
  throw fieldError("invalid_input", "locale", `Must be one of: ${languages.codes.join(", ")}.`);
}
