import {
  type Context,
  findSession,
  networkOf,
  type PlainReply,
  type PlainRequest,
} from "../../../index.ts";
import { OAuthError } from "../protocol/errors.ts";
import { isForm, parametersOf, wordsOf } from "../protocol/parameters.ts";
import { claimsOf } from "./issue.ts";
import { readAccessToken } from "./jwt.ts";

export async function userinfo(ctx: Context, request: PlainRequest): Promise<PlainReply> {
  const token = bearerOf(ctx, request);
  const claims = token ? await readAccessToken(ctx, token) : undefined;
  // By grant, since one server may ask for all of an app's users.
  if (claims) await ctx.rateLimit(`session ${claims.sid}`, `subject ${claims.sub}`);
  else await ctx.rateLimit(networkOf(ctx.address));
  // With no error code, as RFC 6750 section 3.1 asks.
  if (!token) return { status: 401, headers: { "www-authenticate": 'Bearer realm="oauth"' } };

  const scopes = wordsOf(claims?.scope);
  if (claims && !scopes.includes("openid"))
    throw refusal("insufficient_scope", "The token lacks the scope openid.", 403);
  const live = claims && (await findSession(ctx, claims.sid));
  if (!live) throw refusal("invalid_token", "The access token is not valid.", 401);
  return { body: { sub: claims.sub, ...claimsOf(live.account, scopes) } };
}

/** From the header or a form, and never from the URL (RFC 9700 section 4.3.2). */
function bearerOf(ctx: Context, request: PlainRequest): string | undefined {
  const inHeader = /^bearer +(.+)$/i.exec(String(ctx.headers.authorization))?.[1];
  const hasForm = request.method === "POST" && isForm(ctx);
  const inBody = hasForm ? parametersOf(ctx, request).optional("access_token") : undefined;
  if (inHeader && inBody) throw refusal("invalid_request", "Send the token in one place.", 400);
  return inHeader ?? inBody;
}

function refusal(code: string, description: string, status: number): OAuthError {
  const challenge = `Bearer realm="oauth", error="${code}", error_description="${description}"`;
  return new OAuthError(code, description, status, challenge);
}
