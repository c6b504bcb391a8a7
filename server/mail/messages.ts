import { PATHS } from "../../shared/pages.ts";
import type { Config } from "../config.ts";
import { appNameOf, translator } from "../locales/translator.ts";
import { asHtml, asText, type Letter } from "./layout.ts";

export interface Message {
  subject: string;
  text: string;
  html?: string;
}

/** The core's kinds of mail, and the page that each one's button opens. Their words are in the catalogues, under `mail`. */
const PAGES: Record<string, string | undefined> = {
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
  sign_in_method_added: PATHS.account,
  sign_in_method_removed: PATHS.account,
  email_changed: undefined,
};

/** One of those, or a module's. */
export type MailKind = string;
export const MAIL_KINDS: MailKind[] = Object.keys(PAGES);

export interface Facts {
  to: string;
  /** What the mail calls the account, if there is one yet. */
  account?: string;
  token?: string;
  /** Where the link's page leads on to. It has been checked. */
  returnTo?: string;
  /** For a module's mail: the path that its button opens, and its texts' placeholders. */
  page?: string;
  values?: Record<string, string>;
  /** Something to type in. It is kept out of the subject, which admins can see. */
  code?: string;
  /** The ways into the account that the mail is about. */
  ways?: { kind: string; name: string | null }[];
}

export type MessageWriter = (kind: MailKind, language: string, facts: Facts) => Promise<Message>;

type Look = Pick<Config, "publicUrl" | "appName" | "appLogo" | "appColor" | "languages">;

export function messageWriter(config: Look): MessageWriter {
  const { publicUrl, appLogo, appColor } = config;
  const logoUrl = appLogo && `${publicUrl}/${appLogo.url}`;
  const brand = { app: appNameOf(config), color: appColor, logoUrl };

  return async (kind, language, facts) => {
    const { to, account, token, returnTo, page = PAGES[kind], values, code, ways = [] } = facts;
    const t = await translator(config, language);
    const say = (key: string): string =>
      t(`mail.${key}`, { replace: { ...values, email: to, account } });

    const items = ways.map(({ kind, name }) =>
      [t(`ways.${kind}`), name?.replace(/[\p{Cc}\s]+/gu, " ")].filter(Boolean).join(": "),
    );
    const hasRemaining = kind === "password_changed" && items.length > 0;
    const query = returnTo ? `?${new URLSearchParams({ return: returnTo })}` : "";
    const letter: Letter = {
      language,
      subject: say(`${kind}.subject`),
      body: say(`${kind}.body`) + (hasRemaining ? ` ${say("remaining")}` : ""),
      items,
      code,
      action:
        page === undefined
          ? undefined
          : {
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
