import { unescape as percentDecode } from "node:querystring";
import type { GrantType } from "../../../../shared/modules/oauth/clients.ts";
import { type Context, hashToken, isSameToken, networkOf } from "../../../index.ts";
import { OAuthError } from "../protocol/errors.ts";
import type { Parameters } from "../protocol/parameters.ts";
import { type Client, findClient } from "./store.ts";

interface Credentials {
  id: string | undefined;
  secret: string | undefined;
}

/**
 * Finds who is calling, and counts the request against its IP address. An admin's client that gives
 * its secret is not counted, since one server speaks for all of an app's users.
 */
export async function authenticateClient(ctx: Context, parameters: Parameters): Promise<Client> {
  const { id, secret } = credentialsOf(ctx, parameters);
  const client = id ? await findClient(ctx, id) : undefined;
  const isRight = client?.secret_hash
    ? isSameToken(hashToken(secret ?? ""), client.secret_hash)
    : secret === undefined;
  if (!(isRight && client?.secret_hash && client.source === "admin"))
    await ctx.rateLimit(networkOf(ctx.address));
  if (client && isRight) return client;
  throw invalidClient(ctx, "The client is unknown, or its secret is wrong.");
}

export function invalidClient({ headers }: Context, description: string): OAuthError {
  // Only in answer to the header: a browser would otherwise ask its user for a password.
  const challenge = headers.authorization ? 'Basic realm="oauth"' : undefined;
  return new OAuthError("invalid_client", description, 401, challenge);
}

export function requireGrantType(client: Client, type: GrantType): void {
  if (!client.grant_types.includes(type))
    throw new OAuthError("unauthorized_client", `This client may not use ${type}.`);
}

/** A secret is taken in either place, since many apps do not say which they use. */
function credentialsOf(ctx: Context, parameters: Parameters): Credentials {
  const posted = {
    id: parameters.optional("client_id"),
    secret: parameters.optional("client_secret"),
  };
  if (parameters.optional("client_assertion"))
    throw invalidClient(ctx, "Client assertions are not supported.");
  const encoded = /^basic +(\S*)$/i.exec(String(ctx.headers.authorization))?.[1];
  if (encoded === undefined) return posted;

  const [, id, secret] = /^([^:]*):(.*)$/.exec(Buffer.from(encoded, "base64").toString()) ?? [];
  const basic = { id: formDecode(id), secret: formDecode(secret) };
  if (posted.secret)
    throw new OAuthError("invalid_request", "Send the secret in the header or the body, not both.");
  if (posted.id && posted.id !== basic.id)
    throw invalidClient(ctx, "The header and the body name different clients.");
  return basic;
}

/** RFC 6749 section 2.3.1. No id or secret has a `+` or a `%`, so clients that skip this work too. */
function formDecode(text: string | undefined): string | undefined {
  return text ? percentDecode(text.replaceAll("+", " ")) : undefined;
}
