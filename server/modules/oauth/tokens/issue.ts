import { randomUUID } from "node:crypto";
import {
  type Account,
  type JsonObject,
  makeRefreshToken,
  SECOND,
  signInClaims,
} from "../../../index.ts";
import type { Client } from "../clients/store.ts";
import type { Access } from "../grants/access.ts";
import type { Grant } from "../grants/grants.ts";
import { secondsOf, sign } from "./jwt.ts";
import { ACCESS_ALGORITHM, type Signing } from "./keys.ts";

export interface Tokens {
  access_token: string;
  token_type: "Bearer";
  expires_in: number;
  scope?: string;
  refresh_token?: string;
  id_token?: string;
}

/** RFC 9068. `holder` has `sub` and `sid`. */
export async function issueAccessToken(
  call: Signing,
  { client_id }: Client,
  { scopes, resource }: Access,
  holder: JsonObject,
  seconds: number = call.config.accessTokenSeconds,
): Promise<Tokens> {
  const scope = scopes.join(" ");
  const claims = { ...holder, aud: resource ?? client_id, client_id, scope, jti: randomUUID() };
  const access_token = await sign(call, { typ: "at+jwt", alg: ACCESS_ALGORITHM, seconds }, claims);
  return { access_token, token_type: "Bearer", expires_in: seconds, ...(scope && { scope }) };
}

export async function issueTokens(
  call: Signing,
  client: Client,
  grant: Grant,
  nonce?: string,
): Promise<Tokens> {
  const { session, account, subject: sub, scopes } = grant;
  // A token never outlives its session, so a session that merely expires needs no revocation.
  const left = Math.ceil(session.expires_at.getTime() / SECOND) - secondsOf(call.clock());
  const seconds = Math.min(call.config.accessTokenSeconds, left);
  const person = { sub, ...signInClaims(session) };
  const roles = scopes.includes("roles") ? claimsOf(account, ["roles"]) : {};

  const holder = { ...person, ...roles, sid: session.id };
  const tokens = await issueAccessToken(call, client, grant, holder, seconds);
  if (client.grant_types.includes("refresh_token"))
    tokens.refresh_token = makeRefreshToken(call.secrets, session);
  if (!scopes.includes("openid")) return tokens;

  // Many apps never ask for userinfo, so the ID token says all that it would.
  const identity = { ...person, ...claimsOf(account, scopes), sid: String(session.id), nonce };
  const form = { typ: "JWT", alg: client.id_token_signed_response_alg, seconds } as const;
  return { ...tokens, id_token: await sign(call, form, { ...identity, aud: client.client_id }) };
}

/** What the scopes reveal. A claim with no value is left out (OpenID Connect Core section 5.3.2). */
export function claimsOf(account: Account, scopes: string[]): JsonObject {
  const { name, username, locale, email, email_verified, roles } = account;
  const claims = {
    ...(scopes.includes("profile") && { name, preferred_username: username, locale }),
    ...(scopes.includes("email") && email && { email, email_verified }),
    ...(scopes.includes("roles") && { roles, groups: roles }),
  };
  return Object.fromEntries(Object.entries(claims).filter(([, value]) => value !== null));
}
