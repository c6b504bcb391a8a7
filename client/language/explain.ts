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

type OpenCode = (typeof OPEN_TO_APPS)[number];

/** The messages of the other codes are for developers, so a page says this instead. */
const INSTEAD: Record<Exclude<CoreErrorCode | ClientErrorCode, OpenCode>, ErrorText> = {
  mfa_required: "mfa_required",
  mfa_invalid: "mfa_invalid",
  token_missing: "signed_out",
  token_invalid: "signed_out",
  token_expired: "signed_out",
  token_revoked: "signed_out",
  refresh_invalid: "signed_out",
  signed_out: "signed_out",
  cookie_blocked: "cookie_blocked",
  cross_site_request: "cross_site_request",
  origin_not_allowed: "cross_site_request",
  not_found: "not_found",
  last_admin: "last_admin",
  quota_exceeded: "quota_exceeded",
  too_large: "too_large",
  headers_too_large: "headers_too_large",
  unreachable: "unreachable",
  request_timeout: "unreachable",
  unavailable: "unavailable",
  internal: "internal",
  hook_failed: "internal",
  invalid_use: "internal",
  method_not_allowed: "internal",
  unsupported_media_type: "internal",
};

interface Wording {
  message: string;
  fields: FieldMessages;
}

/** Words an error in the page's language. What a hook or a module wrote stays as it is. */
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

function translate({ t, language }: Texts, code: string, english: string): string {
  const known = faultOf(english);
  if (known) return t(`faults.${known.fault}`, { limit: known.limit });
  // The server names the quota and the remedy, in a module's own terms that no catalogue has.
  if (code === "quota_exceeded" && language === "en") return english;
  if (Object.hasOwn(INSTEAD, code)) return t(`errors.${INSTEAD[code as keyof typeof INSTEAD]}`);
  const open = OPEN_TO_APPS.find((each) => each === code && ERRORS[each].message === english);
  return open ? t(`errors.${open}`) : english;
}
