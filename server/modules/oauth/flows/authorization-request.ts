import { SECOND } from "../../../index.ts";
import { requireGrantType } from "../clients/authenticate.ts";
import { isRegistered } from "../clients/redirect-uris.ts";
import type { Client } from "../clients/store.ts";
import { type Access, requestedAccess } from "../grants/access.ts";
import { PROMPTS } from "../protocol/discovery.ts";
import { OAuthError } from "../protocol/errors.ts";
import type { Parameters } from "../protocol/parameters.ts";
import { readIdTokenHint } from "../tokens/jwt.ts";
import type { Signing } from "../tokens/keys.ts";

/** Where the answer to a request goes. */
export interface ReturnAddress {
  redirectUri: string;
  state?: string;
  locales?: string;
}

export interface AuthorizationRequest extends ReturnAddress, Access {
  clientId: string;
  /** The request named no `redirect_uri`, so the client's only one was taken. */
  isUriImplied: boolean;
  challenge?: string;
  nonce?: string;
  prompts: string[];
  askedAt: number;
  /** An earlier sign-in will not do. */
  signedInSince?: number;
  loginHint?: string;
  /** The only person whom the client wants. */
  subject?: string;
}

export function readRedirectUri(client: Client, parameters: Parameters): string {
  const [only, ...others] = client.redirect_uris;
  const given = parameters.optional("redirect_uri");
  // OAuth lets a client with one URI leave it out. OpenID Connect does not.
  if (!given && only && others.length === 0 && !parameters.words("scope").includes("openid"))
    return only;
  if (given && isRegistered(client.redirect_uris, given)) return given;
  const fault = given ? "is not one that the client registered" : "is missing";
  throw new OAuthError("invalid_redirect_uri", `redirect_uri ${fault}.`);
}

export async function readRequest(
  call: Signing,
  client: Client,
  address: ReturnAddress,
  parameters: Parameters,
): Promise<AuthorizationRequest> {
  parameters.refuseRepeats();
  for (const name of ["request", "request_uri", "registration"])
    if (parameters.optional(name, Number.POSITIVE_INFINITY))
      throw new OAuthError(`${name}_not_supported`, `The parameter ${name} is not supported.`);
  if (parameters.required("response_type") !== "code")
    throw new OAuthError("unsupported_response_type", "response_type must be code.");
  if ((parameters.optional("response_mode") ?? "query") !== "query")
    throw invalid("response_mode must be query.");
  requireGrantType(client, "authorization_code");

  const askedAt = call.clock();
  const prompts = readPrompts(parameters);
  const maxAge = readMaxAge(parameters, prompts);
  return {
    ...address,
    state: parameters.optional("state"),
    ...requestedAccess(call.config, client, parameters),
    clientId: client.client_id,
    isUriImplied: !parameters.optional("redirect_uri"),
    challenge: readChallenge(client, parameters),
    nonce: parameters.optional("nonce", 512),
    prompts,
    askedAt,
    signedInSince: maxAge === undefined ? undefined : askedAt - maxAge * SECOND,
    loginHint: parameters.optional("login_hint", 254),
    subject: await readSubject(call, client, parameters),
  };
}

function readChallenge(client: Client, parameters: Parameters): string | undefined {
  const challenge = parameters.optional("code_challenge");
  const method = parameters.optional("code_challenge_method");
  if (!challenge && !method && !client.require_pkce) return undefined;
  if (!challenge) throw invalid("code_challenge is missing: this request needs PKCE.");
  if (method !== "S256") throw invalid("code_challenge_method must be S256.");
  if (!/^[\w-]{43}$/.test(challenge)) throw invalid("code_challenge is no SHA-256 in base64url.");
  return challenge;
}

function readPrompts(parameters: Parameters): string[] {
  const prompts = parameters.words("prompt");
  if (prompts.some((prompt) => !PROMPTS.includes(prompt)))
    throw invalid(`prompt takes only: ${PROMPTS.join(", ")}.`);
  if (prompts.includes("none") && prompts.length > 1)
    throw invalid("prompt=none must stand alone.");
  return prompts;
}

function readMaxAge(parameters: Parameters, prompts: string[]): number | undefined {
  const maxAge = parameters.optional("max_age");
  if (maxAge && !/^\d{1,10}$/.test(maxAge)) throw invalid("max_age must be a number of seconds.");
  // A browser holds one account, so to choose another is to sign in again.
  if (prompts.includes("login") || prompts.includes("select_account")) return 0;
  return maxAge ? Number(maxAge) : undefined;
}

async function readSubject(
  call: Signing,
  client: Client,
  parameters: Parameters,
): Promise<string | undefined> {
  const token = parameters.optional("id_token_hint");
  if (!token) return undefined;
  // It need not be verified, since it can only narrow who is let in.
  const hint = await readIdTokenHint(call, token);
  if (hint?.claims.aud === client.client_id) return hint.claims.sub;
  throw invalid("id_token_hint is no ID token of this client's.");
}

function invalid(description: string): OAuthError {
  return new OAuthError("invalid_request", description);
}
