import { randomUUID } from "node:crypto";
import { SignJWT } from "jose";
import type { JsonObject } from "../../../shared/users.ts";
import type { Account } from "../accounts/store.ts";
import type { Call, Granting } from "../call.ts";
import { copiedClaims, hookClaims, requireClaimsFit } from "./claims.ts";
import { makeRefreshToken } from "./refresh-token.ts";
import { type LiveSession, signInClaims } from "./start.ts";

export interface IssuedGrant {
  token: string;
  token_type: "Bearer";
  expires_in: number;
  refresh_token: string;
  /** For the cookie's lifetime. It is not sent. */
  refresh_expires_in: number;
  /** Only from a sign-in. */
  confirmation?: string;
  /** It is not sent either. */
  session_id: number;
  user: Account;
}

/** `own` is for a module's claims, which outrank the account's. */
export type Grantor = (live: LiveSession, own?: JsonObject) => Promise<IssuedGrant>;

/**
 * Call it before the transaction that makes or spends anything, and its result after the commit.
 * The app's hook has then answered before anything is written, so its failure leaves nothing half done.
 */
export async function prepareGrant(call: Call<Granting>, account: Account): Promise<Grantor> {
  requireClaimsFit(call.config, account);
  const added = await hookClaims(call, account);
  return (live, own) => issueGrant(call, live, added, own);
}

export async function issueGrant(
  { config, clock, keys, secrets, follower }: Call<Granting>,
  { session, account }: LiveSession,
  added: JsonObject,
  own: JsonObject = {},
): Promise<IssuedGrant> {
  // The key that this process last saw may since have been revoked.
  await follower.requireFresh();
  const { key, kid, algorithm } = keys.signer();
  const iat = Math.floor(clock() / 1000);
  const sessionSeconds = Math.ceil(session.expires_at.getTime() / 1000) - iat;
  // A token never outlives its session, so a session that merely expires needs no revocation.
  const expires_in = Math.min(config.accessTokenSeconds, sessionSeconds);

  const token = await new SignJWT({
    ...added,
    ...copiedClaims(config, account),
    iss: config.issuer,
    aud: config.audience,
    sub: account.username,
    uid: account.id,
    sid: session.id,
    roles: account.roles,
    ...signInClaims(session),
    ...own,
    iat,
    exp: iat + expires_in,
    jti: randomUUID(),
  })
    .setProtectedHeader({ alg: algorithm, typ: "JWT", kid })
    .sign(key);

  return {
    token,
    token_type: "Bearer",
    expires_in,
    refresh_token: makeRefreshToken(secrets, session),
    refresh_expires_in: sessionSeconds,
    session_id: session.id,
    user: account,
  };
}
