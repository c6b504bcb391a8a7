import { isKnownHash } from "../../auth/passwords/foreign-hashes.ts";
import { type Field, STATUS } from "./fields.ts";
import { isNoTime } from "./times.ts";
import { toFlag, toWord } from "./values.ts";

/** Why a column that is not understood may bear on access, and the field that it most likely is. */
export interface Concern {
  what: string;
  field?: Field;
}

const BAN: Concern = { what: "a ban", field: "disabled" };
const STANDING: Concern = { ...BAN };
const PERMIT: Concern = { what: "whether an account may sign in", field: "enabled" };
const HASH: Concern = { what: "a password hash", field: "password_hash" };
const RESET: Concern = { what: "a forced password reset", field: "must_reset" };
const VERIFICATION: Concern = { what: "a verification", field: "email_verified" };
const TOTP: Concern = { what: "a second factor", field: "totp_secret" };
export const FACTOR: Concern = { what: "a second factor or a passkey" };

/** Columns that only sound as if they mattered: vendors' own, and an app's preferences. */
const HARMLESS = [
  /^(lockout ?enabled|disableable ?credential ?types|email ?change.*|un(verified|confirmed) ?email.*)$/,
  /^(has ?password|password ?enabled|delete ?self ?enabled)$/,
  /^(hashing ?algorithm|create ?organization ?enabled|(mfa|totp) ?(en|dis)abled ?at)$/,
  /newsletter|notif|marketing|avatar|theme|dark ?mode|subscription|trial|passport/,
];

/**
 * Tried in order on a name's words, as in `is banned`. The first that matches decides, and one with
 * no concern leaves it to the values.
 */
const BY_NAME: [RegExp, Concern?][] = [
  [/(totp|otp|mfa|2 ?fa|factor|authenticator).*(secret|key|seed)/, TOTP],
  [
    /totp|mfa|2 ?fa|(two|second|multi) ?(factor|step)|authenticator|\b(h?otp|tfa|factors?)\b/,
    FACTOR,
  ],
  [/web ?authn|pass ?key|fido|u2f|yubi|(backup|recovery) ?code/, FACTOR],
  [/banned|blocked|(black|block|deny) ?list|disabled|suspen[ds]|deactivat|inactive|lock ?out/, BAN],
  [/(?<!un)locked|deleted|removed|revoked|terminated|frozen|archived|discarded|barred/, BAN],
  [/\b(bans?|block|lock|disable|spam|spammer|closed|restricted|denied|rejected|trashed)\b/, BAN],
  [/gesperrt|deaktiviert|bloque|banni|desactiv/, BAN],
  [/token|stamp$|nonce|phone|mobile|remember|activation ?(key|digest)|reset ?digest|sent ?at$/],
  [
    /(force|must|require|need|temp|expire).*(pass|pwd|reset)|(pass|pwd|reset).*(require|expir|temp)/,
    RESET,
  ],
  [/change ?pass|^temporary$/, RESET],
  [/^last|(changed|updated|modified|set|reset) ?(at|on|date|time)$/],
  [
    /passw|pwd|hash|digest|credential|crypt|\b(pass|pw|salt|secret|pepper)\b|kennwort|contrasena/,
    HASH,
  ],
  [/verif|confirm|validated|activated/, VERIFICATION],
  [/activ[eo]\b|enabled|approved|allowed|can ?(log|sign) ?in|\b(valid|aktiv|actif)\b/, PERMIT],
  [/^(is )?(account |user )?expir|valid ?(until|to)/, { ...BAN, field: undefined }],
  [
    /^(account|user|login|member|auth)? ?(status|standing)( ?(id|code))?$|(account|user) ?state/,
    STANDING,
  ],
];

/** What the row's understood columns already say. */
export interface Beside {
  hasHash: boolean;
  hasBan: boolean;
}

export type Judge = (value: unknown, beside: Beside) => Concern | undefined;

/** For the values of a column with this name, none of them blank. */
export function judgeOf(name: string): Judge {
  const words = wordsOf(name);
  if (HARMLESS.some((pattern) => pattern.test(words)))
    return (value, { hasHash }) => (!hasHash && isKnownHash(String(value)) ? HASH : undefined);
  const rule = BY_NAME.find(([pattern]) => pattern.test(words));
  const named = rule?.[1];
  const isNegated = /\b(not?|non|never)\b|(\b|is)un(?!til)/.test(words);
  const isReason = /^(ban|block|lock|suspension) ?reason$/.test(words);
  // Tokens and ids look like digests, and a reset token may be stored as a real hash.
  const isOpaque = (rule && !named) || /(id|key|code|sub|etag|checksum|md5)$/.test(words);

  /** Nothing is lost with a value that only says what a new account is anyway. */
  function isLost(text: string): boolean {
    // A status of 0 could mean either, except in WordPress.
    if (named === STANDING)
      return !/^(active|enabled)$/i.test(text) && `${words} ${text}` !== "user status 0";
    return isNegated || (isNoTime(text) ? false : toFlag(text)) !== (named === PERMIT);
  }

  return (value, { hasHash, hasBan }) => {
    if (isReason && hasBan) return undefined;
    const texts = (Array.isArray(value) ? value.flat(8) : [value]).map(toWord);
    const seen = texts.map((text) => concernIn(text, isOpaque, hasHash)).find(Boolean);
    return seen ?? (texts.some(isLost) ? named : undefined);
  };
}

/** In metadata, a note of a verification is only a copy of what the account itself says. */
export function mattersInMetadata(concern: Concern | undefined): boolean {
  return concern !== undefined && concern !== VERIFICATION;
}

function concernIn(text: string, isOpaque: boolean, rowHasHash: boolean): Concern | undefined {
  if (STATUS.closed.test(text)) return { ...BAN, field: "status" };
  if (STATUS.reset.test(text)) return { ...RESET, field: "status" };
  if (/^(un|not.?)?(verified|confirmed)$/i.test(text)) return VERIFICATION;
  if (/^otpauth:/i.test(text)) return TOTP;
  if (text.length < 16 || (isOpaque && rowHasHash)) return undefined;
  if (/^(\$[\w-]+\$|\{[\w-]+\}|\w+\$\w*\$)\S{16,}$/.test(text) || isKnownHash(text)) return HASH;
  if (isOpaque) return undefined;
  if (/^(?=.*[G-Z])(?=.*\d)([A-Z2-7]{16}){1,2}$/.test(text)) return TOTP;
  const isDigest = /^([\da-f]{32}|[\da-f]{40}|[\da-f]{64}|[\da-f]{128})$/i.test(text);
  return isDigest && !rowHasHash ? HASH : undefined;
}

function wordsOf(name: string): string {
  const spaced = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z])([A-Z])/g, "$1 $2");
  return spaced
    .toLowerCase()
    .replace(/[^a-z\d]+/g, " ")
    .trim();
}
