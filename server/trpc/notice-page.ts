import type { TFunction } from "i18next";
import { readableOn } from "../../shared/colors.ts";
import { acceptedLanguages, chooseLanguage } from "../../shared/languages.ts";
import type { Call } from "../auth/call.ts";
import { appNameOf, translator } from "../locales/translator.ts";
import { DEFAULT_COLOR } from "../mail/layout.ts";
import { escapeHtml } from "../runtime/html.ts";
import type { PlainReply } from "./plain-route.ts";

/** All of it is plain text. */
export interface Notice {
  title: string;
  paragraphs: string[];
  link?: { label: string; url: string };
}

const HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "content-security-policy":
    "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
  "referrer-policy": "no-referrer",
};

/** A page that needs no script and no other file, and so works on any host. `wanted` are languages. */
export async function noticePage(
  { config, acceptLanguage }: Pick<Call, "config" | "acceptLanguage">,
  status: number,
  word: (t: TFunction) => Notice,
  wanted: (string | null | undefined)[] = [],
): Promise<PlainReply> {
  const { languages, appColor = DEFAULT_COLOR } = config;
  const asked = [...wanted, ...acceptedLanguages(acceptLanguage?.slice(0, 200))];
  const language = chooseLanguage(asked, languages.codes) ?? languages.fallback;
  const { title, paragraphs, link } = word(await translator(config, language));
  const app = escapeHtml(appNameOf(config));
  const body = `<!doctype html>
<html lang="${language}">
<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)} · ${app}</title>
<style>
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
  main { max-width: 22rem; margin: 12vh auto; padding: 1rem 2rem; border: 1px solid #8885; border-radius: 8px }
  h1 { font-size: 1.375rem }
  a { display: inline-block; padding: .5rem 1rem; border-radius: 6px; background: ${appColor}; color: ${readableOn(appColor)}; font-weight: 600; text-decoration: none }
</style>
<main>
<p><b>${app}</b></p>
<h1>${escapeHtml(title)}</h1>
${paragraphs.map((text) => `<p>${escapeHtml(text)}</p>`).join("\n")}
${link ? `<p><a href="${escapeHtml(link.url)}">${escapeHtml(link.label)}</a></p>` : ""}
</main>
</html>`;
  return { status, headers: HEADERS, body };
}
