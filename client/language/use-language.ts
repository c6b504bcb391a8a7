import { useEffect, useState } from "react";
import { chooseLanguage } from "../../shared/languages.ts";
import type { Site } from "../../shared/site.ts";
import { BASE_PATH } from "../app/base.ts";
import { signInRequest } from "../gate/request.ts";
import type { AuthState } from "../sdk/index.ts";
import { NAME_IN_TITLE, showTexts } from "./current.ts";
import { createTexts } from "./texts.ts";

const TIMEOUT_MS = 10_000;

/** What every server has, for as long as this one does not say. */
const BUILT_IN = ["en", "de", "fr", "es"];

/** Read once, so that the pages which follow sign-in keep to it. */
const ASKED_FOR = signInRequest(location.search).languages;

/** Keeps the page in the right language. False until the first catalogue has come, or failed to. */
export function useLanguage({ site: given, user, error }: AuthState): boolean {
  const site = given as Site | null;
  const [isSettled, setIsSettled] = useState(false);
  const app = site?.name ?? NAME_IN_TITLE;
  const wanted = [user?.locale, ...ASKED_FOR, ...navigator.languages];
  const available = site?.languages.map(({ code }) => code) ?? (error ? BUILT_IN : []);
  const language = chooseLanguage(wanted, available) ?? site?.locale;

  useEffect(() => {
    if (!language) return;
    let isWanted = true;
    void fetchCatalogue(language).then((catalogue) => {
      if (!isWanted) return;
      if (catalogue) showTexts(createTexts(app, language, catalogue));
      if (site) setIsSettled(true);
    });
    return () => {
      isWanted = false;
    };
  }, [app, language, site]);

  return isSettled;
}

/** A page in the wrong language is better than none, so a failure leaves the present one. */
async function fetchCatalogue(language: string): Promise<object | undefined> {
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const response = await fetch(`${BASE_PATH}/locales/${language}.json`, { signal });
    return response.ok ? await response.json() : undefined;
  } catch {
    return undefined;
  }
}
