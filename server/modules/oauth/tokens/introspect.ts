import {
  type Context,
  findByRefreshToken,
  findSession,
  type PlainReply,
  type PlainRequest,
} from "../../../index.ts";
import { authenticateClient, invalidClient } from "../clients/authenticate.ts";
import { type Client, findClient, isPublic } from "../clients/store.ts";
import { grantOf, isGrantOf } from "../grants/grants.ts";
import { parametersOf } from "../protocol/parameters.ts";
import { readAccessToken, secondsOf } from "./jwt.ts";

/** RFC 7662. A token that is none of the caller's business is answered as one that is not active. */
export async function introspect(ctx: Context, request: PlainRequest): Promise<PlainReply> {
  const parameters = parametersOf(ctx, request).refuseRepeats();
  const caller = await authenticateClient(ctx, parameters);
  if (isPublic(caller)) throw invalidClient(ctx, "Only a client with a secret may introspect.");
  const token = parameters.required("token");
  const facts =
    (await aboutAccessToken(ctx, caller, token)) ?? (await aboutRefreshToken(ctx, caller, token));
  return { body: { active: facts !== undefined, ...facts } };
}

async function aboutAccessToken(
  ctx: Context,
  caller: Client,
  token: string,
): Promise<object | undefined> {
  const claims = await readAccessToken(ctx, token);
  if (!claims) return undefined;
  // A resource server is a client that an admin made. It has no need of tokens for no resource.
  const mayBeItsResource = caller.source === "admin" && claims.aud !== claims.client_id;
  if (claims.client_id !== caller.client_id && !mayBeItsResource) return undefined;

  // From the database, so that the answer does not lag behind another node's.
  const isLive =
    claims.sub === claims.client_id
      ? (await findClient(ctx, claims.client_id))?.own_session_id === claims.sid
      : await findSession(ctx, claims.sid);
  return isLive ? { ...claims, token_type: "Bearer" } : undefined;
}

async function aboutRefreshToken(
  ctx: Context,
  caller: Client,
  token: string,
): Promise<object | undefined> {
  const found = await findByRefreshToken(ctx, token, isGrantOf(caller));
  const grant = found?.use === "current" ? await grantOf(ctx, found) : undefined;
  return (
    grant && {
      iss: ctx.config.publicUrl,
      sub: grant.subject,
      client_id: caller.client_id,
      scope: grant.scopes.join(" "),
      exp: secondsOf(grant.session.expires_at),
    }
  );
}
