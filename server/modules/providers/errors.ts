import english from "../../../shared/modules/providers/locales/en.json" with { type: "json" };
import { type ErrorKind, GatehouseError } from "../../index.ts";

const STATUSES = {
  provider_refused: 401,
  provider_expired: 401,
  provider_other_browser: 401,
  provider_not_fresh: 401,
  provider_not_allowed: 403,
  provider_email_missing: 403,
  provider_email_taken: 409,
  provider_failed: 502,
  provider_unavailable: 503,
  identity_not_linked: 403,
  identity_taken: 409,
  too_many_identities: 409,
} satisfies Record<keyof typeof english.errors, number>;

type Code = keyof typeof STATUSES;

export function kindOf(code: Code): ErrorKind {
  return { code, status: STATUSES[code], message: english.errors[code] };
}

/** `diagnosis` is for the log. */
export function failure(code: Code, diagnosis?: string): GatehouseError {
  return new GatehouseError(kindOf(code), { diagnosis });
}
