import type { JsonObject } from "../../../shared/users.ts";
import { SECOND } from "../../runtime/clock.ts";
import { toClaims } from "../../verify/claims.ts";
import type { Found } from "../../verify/credential-cache.ts";
import type { Account } from "../accounts/store.ts";
import type { Call, Identity } from "../call.ts";
import { copiedClaims, hookClaims, requireClaimsFit } from "./claims.ts";
import type { LiveSession } from "./start.ts";

/** `own` is for a module's claims, and `endsAt` for a credential that expires. */
export type Identifier = (
  live: LiveSession,
  own: JsonObject,
  endsAt?: Date | null,
) => Found<Identity>;

/**
 * As `prepareGrant`, for a credential that is no JWT. The result says what an access token of
 * `account` would say, and is good for as long.
 */
export async function prepareIdentity(
  call: Call<"hooks" | "log">,
  account: Account,
): Promise<Identifier> {
  const { config, clock } = call;
  requireClaimsFit(config, account);
  const added = await hookClaims(call, account);

  return ({ session }, own, endsAt) => {
    const until = Math.min(
      clock() + config.accessTokenSeconds * SECOND,
      // A ban must find the session's row for as long as anything is remembered under its id.
      session.expires_at.getTime(),
      endsAt?.getTime() ?? Infinity,
    );
    const { id, username } = account;
    const claims = toClaims({
      ...added,
      ...copiedClaims(config, account),
      iss: config.issuer,
      aud: config.audience,
      sub: username,
      uid: id,
      sid: session.id,
      roles: account.roles,
      ...own,
      iat: Math.floor(clock() / SECOND),
      exp: Math.floor(until / SECOND),
    });
    const value = Object.freeze({
      id,
      username,
      sessionId: session.id,
      roles: claims.roles,
      claims,
      endsAt: endsAt?.getTime() ?? Infinity,
    });
    return { value, sessionId: session.id, until };
  };
}
