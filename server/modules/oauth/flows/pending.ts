import {
  type Call,
  type Config,
  HOUR,
  hashToken,
  type LiveSession,
  MINUTE,
  now,
  randomToken,
  Tickets,
} from "../../../index.ts";
import { isRegistered } from "../clients/redirect-uris.ts";
import { admits } from "../clients/rules.ts";
import { type Client, findClient, isPublic } from "../clients/store.ts";
import { type Query, withQuery } from "../endpoints.ts";
import { approving, storeCode } from "../grants/codes.ts";
import { covers, findConsent, recordConsent } from "../grants/consents.ts";
import { findSubject } from "../grants/subjects.ts";
import { OAuthError } from "../protocol/errors.ts";
import type { AuthorizationRequest, ReturnAddress } from "./authorization-request.ts";

const CODE_MS = MINUTE;

/** Long enough for a newcomer to register, and to verify their email address. */
export const pendingRequests: Tickets<AuthorizationRequest> = new Tickets("oauth request", HOUR);

export interface Pending {
  client: Client;
  request: AuthorizationRequest;
}

/** Undefined also if the client has since been changed so that it could not make this request. */
export async function findPending(call: Call, ticket: string): Promise<Pending | undefined> {
  const request = await pendingRequests.read(call, ticket);
  const client = request && (await findClient(call, request.clientId));
  if (!client || !isRegistered(client.redirect_uris, request.redirectUri)) return undefined;
  return client.require_pkce && !request.challenge ? undefined : { client, request };
}

/** `iss` tells a client of several providers which one has answered (RFC 9207). */
export function answerUrl(config: Config, address: ReturnAddress, fields: Query): string {
  return withQuery(address.redirectUri, { ...fields, state: address.state, iss: config.publicUrl });
}

/** Whether this sign-in will not do, but a new one might. Throws if the client must be told no. */
export async function needsSignIn(
  { db }: Call,
  client: Client,
  { signedInSince = 0, subject, askedAt }: AuthorizationRequest,
  { session, account }: LiveSession,
): Promise<boolean> {
  const signedInAt = session.created_at.getTime();
  if (signedInAt < signedInSince) return true;
  if (subject && subject !== (await findSubject(db, account.id))) {
    if (signedInAt < askedAt) return true;
    throw new OAuthError("login_required", "Someone other than id_token_hint's user signed in.");
  }
  if (admits(client, account)) return false;
  throw new OAuthError("access_denied", "The user lacks the role that this app requires.");
}

/** Gives the URL that carries a code to the client, unless the person has yet to be asked. */
export async function approve(
  call: Call,
  client: Client,
  request: AuthorizationRequest,
  browser: LiveSession,
  { ticket, hasAgreed = false }: { ticket?: string; hasAgreed?: boolean },
): Promise<string | undefined> {
  const isSettled = hasAgreed || (client.trusted && !request.prompts.includes("consent"));
  if (!isSettled && mustAlwaysAsk(client, request)) return undefined;
  const { scopes, resource, redirectUri: uri, isUriImplied, challenge, nonce } = request;
  const { account, session } = browser;

  return approving(call, client, browser, async (tx) => {
    if (!isSettled) {
      const earlier = await findConsent(tx.db, account, client);
      if (!earlier || !covers(earlier, request)) return undefined;
    }
    if (ticket && !(await pendingRequests.spend(tx, ticket)))
      throw new OAuthError("invalid_request", "This request has been answered already.");
    const code = randomToken();
    const consent_id = await recordConsent(tx, account, client, request);
    const row = { code_hash: hashToken(code), consent_id, expires_at: now(tx, CODE_MS) };
    const redirect = { uri, isUriImplied, challenge, nonce };
    await storeCode(tx, account.id, row, { scopes, resource, sessionId: session.id, redirect });
    return answerUrl(tx.config, request, { code });
  });
}

function mustAlwaysAsk(client: Client, { prompts, redirectUri }: AuthorizationRequest): boolean {
  // With neither a secret nor a host of its own, any program can pose as it (RFC 8252 section 8.6).
  const isUnproven = isPublic(client) && !redirectUri.startsWith("https:");
  return isUnproven || client.source !== "admin" || prompts.includes("consent");
}
