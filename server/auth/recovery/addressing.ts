import { chooseLanguage } from "../../../shared/languages.ts";
import { isGeneratedUsername } from "../../../shared/names.ts";
import type { Languages } from "../../locales/languages.ts";
import type { Addressee, WaitingRequest } from "./mail.ts";

/** The user's setting, else their browser's, else LOCALE. An admin's or an attacker's browser has no say. */
export function languageFor(
  { codes, fallback }: Languages,
  { kind, askedBy, languages = [] }: WaitingRequest,
  owner: Addressee | undefined,
): string {
  const isOwnRequest = kind !== "wrong_codes" && (askedBy ?? owner?.id) === owner?.id;
  return chooseLanguage([owner?.locale, ...(isOwnRequest ? languages : [])], codes) ?? fallback;
}

/**
 * Anyone can register another's address under any name, and would then have their words mailed to a
 * stranger. So the name appears only in mail to an address that the account has verified.
 */
export function describeAccount(
  { username, name, email, email_verified }: Addressee,
  to: string,
): string {
  const shown = (email_verified && email === to && name?.replace(/[\p{Cc}\s]+/gu, " ")) || to;
  return isGeneratedUsername(username) ? shown : `${shown} (${username})`;
}
