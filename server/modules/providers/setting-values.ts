import { claimedEmail } from "../../../shared/modules/providers/claims.ts";
import { isLoopback, objectionTo, parsers } from "../../index.ts";
import { domainOf } from "./dialects/email.ts";
import { CONSUMERS, guid } from "./dialects/microsoft.ts";

/** Kept as typed, since issuers are compared exactly. */
export const issuer: parsers.Parser<string> = (text) => {
  const typed = text.trim();
  const url = new URL(parsers.webUrl(typed));
  if (url.protocol !== "https:" && !isLoopback(url.hostname)) throw new Error("must be https");
  if (/[?#]|\/\.well-known\//.test(typed))
    throw new Error("must be the issuer alone, with no query and no /.well-known/ path");
  const objection = objectionTo(url, "admin");
  if (objection) throw new Error(objection);
  return typed;
};

export const label: parsers.Parser<string> = (text) => {
  if (/^\P{Cc}{1,40}$/u.test(text.trim())) return text.trim();
  throw new Error("must be one line of up to 40 characters");
};

export const domains: parsers.Parser<string[]> = someOf(
  (word) => domainOf(claimedEmail.parse(`x@${word.replace(/^@/, "")}`)),
  "must list whole domains, such as example.com,example.org",
);

export const tenants: parsers.Parser<string[]> = someOf(
  (word) => (word.toLowerCase() === "consumers" ? CONSUMERS : guid.safeParse(word).data),
  "must list tenant IDs, which are GUIDs, or `consumers` for personal accounts",
);

function someOf(
  read: (word: string) => string | undefined,
  fault: string,
): parsers.Parser<string[]> {
  return (text) => {
    const values = parsers.list(read)(text);
    if (values.length > 0 && values.every((value) => value !== undefined))
      return [...new Set(values)];
    throw new Error(fault);
  };
}
