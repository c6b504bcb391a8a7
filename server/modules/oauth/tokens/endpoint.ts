import {
  DEVICE_GRANT,
  GRANT_TYPES,
  type GrantType,
} from "../../../../shared/modules/oauth/clients.ts";
import {
  type Context,
  findByRefreshToken,
  hasCode,
  hashToken,
  isSameToken,
  type PlainReply,
  type PlainRequest,
  spendRefreshToken,
} from "../../../index.ts";
import { authenticateClient, requireGrantType } from "../clients/authenticate.ts";
import type { Client } from "../clients/store.ts";
import { pollDevice } from "../flows/device.ts";
import { narrowAccess, ownAccess } from "../grants/access.ts";
import { type Approval, exchangeCode, invalidGrant } from "../grants/codes.ts";
import { grantOf, isGrantOf } from "../grants/grants.ts";
import { OAuthError } from "../protocol/errors.ts";
import { type Parameters, parametersOf } from "../protocol/parameters.ts";
import { issueAccessToken, issueTokens, type Tokens } from "./issue.ts";
import { readyKeys } from "./keys.ts";

type Exchange = (ctx: Context, client: Client, parameters: Parameters) => Promise<Tokens>;

const EXCHANGES: Record<GrantType, Exchange> = {
  authorization_code: forCode,
  refresh_token: forRefreshToken,
  client_credentials: forClient,
  [DEVICE_GRANT]: forDevice,
};

export async function token(ctx: Context, request: PlainRequest): Promise<PlainReply> {
  const parameters = parametersOf(ctx, request).refuseRepeats();
  const asked = parameters.required("grant_type");
  const type = GRANT_TYPES.find((known) => known === asked);
  if (!type)
    throw new OAuthError("unsupported_grant_type", `Use one of: ${GRANT_TYPES.join(", ")}.`);
  const client = await authenticateClient(ctx, parameters);
  requireGrantType(client, type);
  // Before anything is spent, so that a failure here costs the client nothing.
  await readyKeys(ctx);
  return { body: await EXCHANGES[type](ctx, client, parameters) };
}

async function forCode(ctx: Context, client: Client, parameters: Parameters): Promise<Tokens> {
  const code = parameters.required("code");
  const { grant, nonce } = await exchangeCode(ctx, client, code, (approval) => {
    checkProof(approval, parameters);
    return narrowAccess(ctx.config, client, approval, parameters.optional("resource"));
  });
  return issueTokens(ctx, client, grant, nonce);
}

/** That whoever brings the code is the one who asked for it. */
function checkProof({ redirect }: Approval, parameters: Parameters): void {
  if (!redirect) throw invalidGrant("This is no authorization code.");
  const uri = parameters.optional("redirect_uri");
  const verifier = parameters.optional("code_verifier");
  // OAuth 2.1 clients leave it out, since PKCE does its work. So may one that left it out before.
  if (uri ? uri !== redirect.uri : !redirect.challenge && !redirect.isUriImplied)
    throw invalidGrant("redirect_uri must be that of the authorization request.");

  if (!redirect.challenge) {
    // Someone has taken the challenge out of the request (RFC 9700 section 4.8).
    if (verifier) throw invalidGrant("The authorization request had no code_challenge.");
    return;
  }
  const isWellFormed = verifier !== undefined && /^[\w.~-]{43,128}$/.test(verifier);
  // A token's hash is SHA-256 in base64url, which is what S256 is.
  if (!isWellFormed || !isSameToken(hashToken(verifier), redirect.challenge))
    throw invalidGrant("code_verifier does not match the code_challenge.");
}

async function forDevice(ctx: Context, client: Client, parameters: Parameters): Promise<Tokens> {
  const code = parameters.required("device_code");
  await pollDevice(ctx, client, code);
  const { grant } = await exchangeCode(ctx, client, code, (approval) => {
    if (approval.redirect) throw invalidGrant("This is no device code.");
    return narrowAccess(ctx.config, client, approval, parameters.optional("resource"));
  });
  return issueTokens(ctx, client, grant);
}

async function forRefreshToken(
  ctx: Context,
  client: Client,
  parameters: Parameters,
): Promise<Tokens> {
  const text = parameters.required("refresh_token");
  const found = await findByRefreshToken(ctx, text, isGrantOf(client));
  // What is asked for is judged before the token is spent. A replay ends the grant whatever it asks.
  const grant = found && found.use !== "replay" ? await grantOf(ctx, found) : undefined;
  const [resource, scopes] = [parameters.optional("resource"), parameters.words("scope")];
  const access = grant && narrowAccess(ctx.config, client, grant, resource, scopes);

  const live = await spendRefreshToken(ctx, text, isGrantOf(client)).catch((error: unknown) => {
    if (!hasCode(error, "refresh_invalid")) throw error;
  });
  if (!live || !grant)
    throw invalidGrant("The refresh token is not valid, or its grant has ended.");
  return issueTokens(ctx, client, { ...grant, ...live, ...access });
}

function forClient(ctx: Context, client: Client, parameters: Parameters): Promise<Tokens> {
  const holder = { sub: client.client_id, sid: client.own_session_id };
  return issueAccessToken(ctx, client, ownAccess(ctx.config, client, parameters), holder);
}
