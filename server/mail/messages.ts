import type { TFunction } from "i18next";
import { PATHS } from "../../shared/pages.ts";
import type { Config } from "../config.ts";
import { asHtml, asText, type Letter } from "./layout.ts";

export interface Message {
  subject: string;
  text: string;
  html?: string;
}

/** Each kind of mail, and the page that its button opens. Its words are in the catalogues, under `mail`. */
const PAGES = {
  verify: PATHS.verifyEmail,
  change: PATHS.verifyEmail,
  reset: PATHS.resetPassword,
  invitation: PATHS.acceptInvitation,
  already_registered: PATHS.forgotPassword,
  password_changed: PATHS.forgotPassword,
  totp_enabled: PATHS.forgotPassword,
  totp_disabled: PATHS.forgotPassword,
  codes_renewed: PATHS.forgotPassword,
  wrong_codes: PATHS.forgotPassword,
  email_changed: undefined,
};

export type MailKind = keyof typeof PAGES;
export const MAIL_KINDS = Object.keys(PAGES) as MailKind[];

export interface Facts {
  to: string;
  /** What the mail calls the account, if there is one yet. */
  account?: string;
  token?: string;
  /** Where the link's page leads on to. It has been checked. */
  returnTo?: string;
}

export type MessageWriter = (kind: MailKind, language: string, facts: Facts) => Promise<Message>;

type Look = Pick<Config, "publicUrl" | "appName" | "appLogo" | "appColor" | "languages">;

export function messageWriter(config: Look): MessageWriter {
  const { publicUrl, appName, appLogo, appColor, languages } = config;
  const app = appName ?? new URL(publicUrl).host;
  const brand = { app, color: appColor, logoUrl: appLogo && `${publicUrl}/${appLogo.url}` };
  const translators = new Map<string, Promise<TFunction>>();

  // Loaded with the first mail, since many servers never send one.
  async function translator(lng: string): Promise<TFunction> {
    const { createInstance } = await import("i18next");
    const resources = { [lng]: { translation: languages.catalogue(lng) } };
    // The layout escapes whole sentences, and the text part must not be escaped at all.
    const interpolation = { escapeValue: false, defaultVariables: { app } };
    return createInstance().init({ lng, resources, interpolation });
  }

  return async (kind, language, { to, account, token, returnTo }) => {
    const loading = translators.get(language) ?? translator(language);
    translators.set(language, loading);
    const t = await loading;
    const say = (key: string): string => t(`mail.${key}`, { email: to, account });

    const page = PAGES[kind];
    const query = returnTo ? `?${new URLSearchParams({ return: returnTo })}` : "";
    const letter: Letter = {
      language,
      subject: say(`${kind}.subject`),
      body: say(`${kind}.body`),
      action: page && {
        label: say(`${kind}.action`),
        url: publicUrl + page + query + (token ? `#token=${token}` : ""),
        fallback: say("or_open"),
      },
      note: say(`${kind}.note`),
      isNotice: !token,
      footer: account && say("account"),
    };
    return { subject: letter.subject, text: asText(letter), html: asHtml(letter, brand) };
  };
}
