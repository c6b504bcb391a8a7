import { type CoreErrorCode, ERRORS, type FieldMessages } from "../../shared/errors.ts";
import { faultOf } from "../../shared/faults.ts";
import type { ClientErrorCode } from "../sdk/error.ts";
import type { Catalogue, Texts } from "./texts.ts";

type ErrorText = keyof Catalogue["errors"];

/** An app's hook may give these codes a message of its own, which is meant for its users. */
const OPEN_TO_APPS = [
  "invalid_input",
  "invalid_credentials",
  "forbidden",
  "registration_closed",
  "email_unverified",
  "account_disabled",
  "conflict",
  "rate_limited",
] as const satisfies (CoreErrorCode & ErrorText)[];

/** The messages of the other codes are for developers. Those with no text of their own borrow one. */
const INSTEAD: Record<Exclude<CoreErrorCode | ClientErrorCode, ErrorText>, ErrorText> = {
  token_missing: "signed_out",
  token_invalid: "signed_out",
  token_expired: "signed_out",
  token_revoked: "signed_out",
  refresh_invalid: "signed_out",
  origin_not_allowed: "cross_site_request",
  request_timeout: "unreachable",
  hook_failed: "internal",
  invalid_use: "internal",
  method_not_allowed: "internal",
  unsupported_media_type: "internal",
};

interface Wording {
  message: string;
  fields: FieldMessages;
}

/** Words an error in the page's language. What a hook wrote stays as it is, as does a code with no text. */
export function explain(texts: Texts, code: string, { message, fields }: Wording): Wording {
  const say = (english: string): string => translate(texts, code, english);
  const said = Object.entries(fields).map(([field, english]) => [field, say(english)]);
  const [field, first = ""] = Object.entries(fields)[0] ?? [];
  return {
    message:
      message === `Invalid ${field}: ${first}`
        ? texts.t("errors.invalidField", { field, message: say(first) })
        : say(message),
    fields: Object.fromEntries(said),
  };
}

/** Words a code that came with no message, as one in a URL does. */
export function explainCode({ t, find }: Texts, code: string): string {
  const key = Object.hasOwn(INSTEAD, code) ? INSTEAD[code as keyof typeof INSTEAD] : code;
  return (/^[a-z_]+$/.test(key) && find(`errors.${key}`)) || t("signIn.failed");
}

function translate({ t, find, language }: Texts, code: string, english: string): string {
  const known = faultOf(english);
  if (known) return t(`faults.${known.fault}`, { limit: known.limit });
  // The server names the quota and the remedy, in a module's own terms that no catalogue has.
  if (code === "quota_exceeded" && language === "en") return english;
  if (Object.hasOwn(INSTEAD, code)) return t(`errors.${INSTEAD[code as keyof typeof INSTEAD]}`);
  const isRewritten = OPEN_TO_APPS.some(
    (open) => open === code && ERRORS[open].message !== english,
  );
  return isRewritten ? english : (find(`errors.${code}`) ?? english);
}
