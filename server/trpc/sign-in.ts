import type { CoreErrorCode } from "../../shared/errors.ts";
import type { Mode } from "../../shared/sign-in.ts";
import { counted } from "../auth/gate/gate.ts";
import type { IssuedGrant } from "../auth/sessions/grant.ts";
import type { Context } from "./context.ts";
import { type DeliveredGrant, deliverGrant } from "./cookie-mode.ts";

/** What the gate may answer, whatever the method. For a procedure's `meta.errors`. */
export const GATE_ERRORS: CoreErrorCode[] = [
  "invalid_credentials",
  "mfa_required",
  "mfa_enrollment_required",
  "method_disabled",
  "account_disabled",
  "email_unverified",
  "cross_site_request",
];

export const CONFIRMATION_ERRORS: CoreErrorCode[] = [
  "invalid_credentials",
  "confirmation_invalid",
  "method_disabled",
  "forbidden",
];

/** As `deliverGrant`, and counted in the metrics. */
export function deliverSignIn(
  ctx: Context,
  mode: Mode,
  signIn: () => Promise<IssuedGrant>,
): Promise<DeliveredGrant> {
  return deliverGrant(ctx, mode, () => counted(ctx, signIn));
}
