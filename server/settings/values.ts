import { BlockList, isIP } from "node:net";
import { emailKey } from "../../shared/names.ts";
import { role } from "../../shared/users.ts";
import { toSeconds } from "../runtime/clock.ts";

/** Reads one setting. An error's message follows the variable's name, and never quotes a secret. */
export type Parser<Value> = (text: string) => Value;

export const plain: Parser<string> = (text) => text.trim();

export function integer(min: number, max: number): Parser<number> {
  return (text) => {
    const value = /^\d+$/.test(text.trim()) ? Number(text) : Number.NaN;
    if (value >= min && value <= max) return value;
    throw new Error(`must be a whole number from ${min} to ${max}`);
  };
}

export const port: Parser<number> = integer(0, 65_535);

export function seconds(max: string): Parser<number> {
  return (text) => {
    const value = toSeconds(text);
    if (value >= 1 && value <= toSeconds(max)) return value;
    throw new Error(`must be a duration from 1s to ${max}, written as 90, 15m, 1h or 7d`);
  };
}

export function oneOf<const Choice extends string>(...choices: Choice[]): Parser<Choice> {
  return (text) => {
    const choice = choices.find((candidate) => candidate === text.trim().toLowerCase());
    if (choice) return choice;
    throw new Error(`must be one of: ${choices.join(", ")}`);
  };
}

export const boolean: Parser<boolean> = (text) => {
  if (/^(true|yes|on|1)$/i.test(text.trim())) return true;
  if (/^(false|no|off|0)$/i.test(text.trim())) return false;
  throw new Error("must be true or false");
};

export function list<Item>(item: Parser<Item>): Parser<Item[]> {
  return (text) => (text.match(/[^\s,]+/g) ?? []).map(item);
}

export const secret: Parser<string> = (text) => {
  if (text.length >= 32) return text;
  throw new Error("must be 32 characters or more (`openssl rand -base64 32` makes one)");
};

export const origin: Parser<string> = (text) => {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw new Error("must be an origin with no path, such as https://auth.example.com");
};

export const webUrl: Parser<string> = (text) => {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url.href;
  throw new Error("must be a URL such as https://app.example.com");
};

/** The service's own URL, with or without the `/range` of its API. */
export const rangeApi: Parser<string> = (text) => {
  const url = new URL(webUrl(text));
  if (url.search || url.hash) throw new Error("must have no query and no fragment");
  return `${url.href.replace(/(\/range)?\/?$/, "")}/range`;
};

/** Who a rule is for: everyone, or those with any of the roles. */
export const allOrRoles: Parser<"all" | string[]> = (text) => {
  const names = list(plain)(text.toLowerCase());
  if (names.join() === "all") return "all";
  if (names.join() === "none") return [];
  // Taken for a role that nobody has, `true` would leave the rule off without a word.
  const isNoRole = (name: string): boolean =>
    /^(all|none|true|false|yes|no|on|off|1|0)$/.test(name) || !role.safeParse(name).success;
  if (names.length > 0 && !names.some(isNoRole)) return names;
  throw new Error("must be all, none, or a list of roles such as admin,editor");
};

export interface Sender {
  name: string;
  address: string;
}

/** The name is plain text, where `:`, `,` and `(` mean nothing. Only quotes around all of it go. */
export const sender: Parser<Sender> = (text) => {
  const [, typed = "", address = text] = /^([^<>\p{Cc}]*)<(.+)>$/u.exec(text.trim()) ?? [];
  if (!emailKey(address)) {
    throw new Error("must be an address, alone or as in Example <auth@example.com>");
  }
  const quoted = /^"((?:[^"\\]|\\.)*)"$/.exec(typed.trim())?.[1];
  return { name: quoted?.replace(/\\(.)/g, "$1") ?? typed.trim(), address: address.trim() };
};

/** The path goes into pages and mail as it is, so it may hold nothing that would need escaping. */
export const publicUrl: Parser<string> = (text) => {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isPlain = url && url.href === url.origin + url.pathname;
  if (isPlain && /^https?:$/.test(url.protocol) && /^(\/[\w.~-]+)*\/?$/.test(url.pathname))
    return url.href.replace(/\/$/, "");
  throw new Error("must be a URL such as https://auth.example.com or https://example.com/auth");
};

const CLAIM_FIELDS = ["email", "email_verified", "name", "external_id"] as const;

export interface TokenClaims {
  fields: (typeof CLAIM_FIELDS)[number][];
  metadataKeys: string[];
}

export const tokenClaims: Parser<TokenClaims> = (text) => {
  const names = list(plain)(text);
  // An address that nobody has verified must not pass for an identity.
  if (names.includes("email")) names.push("email_verified");
  const metadataKeys = names.flatMap((name) => /^metadata\.([^.]+)$/.exec(name)?.[1] ?? []);
  const fields = CLAIM_FIELDS.filter((field) => names.includes(field));
  const known: string[] = [...fields, ...metadataKeys.map((key) => `metadata.${key}`)];
  const unknown = names.find((name) => !known.includes(name));
  if (!unknown) return { fields, metadataKeys };
  throw new Error(`has ${unknown}, but takes only ${CLAIM_FIELDS.join(", ")} and metadata.KEY`);
};

export const addressRanges: Parser<BlockList> = (text) => {
  const ranges = new BlockList();
  for (const range of list(plain)(text)) {
    const [, address = "", prefix] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
    const version = isIP(address);
    const bits = version === 4 ? 32 : 128;
    if (!version || Number(prefix) > bits) {
      throw new Error("must list proxy addresses or ranges, such as 127.0.0.1,10.0.0.0/8");
    }
    ranges.addSubnet(address, Number(prefix ?? bits), version === 4 ? "ipv4" : "ipv6");
  }
  return ranges;
};

/** Only the app knows which names exist, and checks them as it starts. */
export const features: Parser<string[] | undefined> = (text) =>
  /^all$/i.test(text.trim()) ? undefined : list(plain)(text);

export const quota: Parser<number | "off"> = (text) => {
  if (/^off$/i.test(text.trim())) return "off";
  const [, amount, unit] = /^([1-9]\d{0,5}) ?([KMG])B$/.exec(text.trim().toUpperCase()) ?? [];
  if (unit) return Number(amount) * 1024 ** ("KMG".indexOf(unit) + 1);
  throw new Error("must be a size such as 500KB, 10MB or 1GB, or off");
};

export const rateLimit: Parser<number | "off"> = (text) => {
  if (/^off$/i.test(text.trim())) return "off";
  if (/^[1-9]\d{0,8}$/.test(text.trim())) return Number(text);
  throw new Error("must be a number of requests a minute, or off");
};
