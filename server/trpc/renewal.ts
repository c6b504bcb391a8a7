import type { Renewal } from "../../shared/sign-in.ts";
import { usesCookie } from "../auth/authenticate.ts";
import type { IssuedGrant } from "../auth/sessions/grant.ts";
import type { Context } from "./context.ts";
import { type DeliveredGrant, deliverGrant } from "./cookie-mode.ts";

/** A session that was used by cookie is renewed in the cookie, whatever was asked. */
export function deliverRenewal(
  ctx: Context,
  { renew, mode }: Renewal,
  change: () => Promise<IssuedGrant | undefined>,
): Promise<DeliveredGrant | undefined> {
  if (!renew) return change();
  return deliverGrant(ctx, usesCookie(ctx.headers) ? "cookie" : mode, change);
}
