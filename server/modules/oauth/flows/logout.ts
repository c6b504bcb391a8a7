import type { App, WayOn } from "../../../../shared/modules/oauth/consent.ts";
import { OAUTH_PAGES } from "../../../../shared/modules/oauth/pages.ts";
import {
  type Call,
  type Context,
  cookieSession,
  GatehouseError,
  type LiveSession,
  MINUTE,
  type PlainReply,
  type PlainRequest,
  redirectTo,
  signInClaims,
  signOutBrowser,
  Tickets,
} from "../../../index.ts";
import { isRegistered } from "../clients/redirect-uris.ts";
import { appOf, findClient } from "../clients/store.ts";
import { ENDPOINTS, ownUrl, withQuery } from "../endpoints.ts";
import { findSubject } from "../grants/subjects.ts";
import { OAuthError } from "../protocol/errors.ts";
import { expiredPage, faultPage, sendBack, signedOutPage } from "../protocol/notices.ts";
import { type Parameters, parametersOf, shortLocales } from "../protocol/parameters.ts";
import { keepWaiting } from "../protocol/waiting.ts";
import { readIdTokenHint } from "../tokens/jwt.ts";
import { REQUEST_EXPIRED } from "./consent.ts";

// OpenID Connect RP-Initiated Logout.

interface LogoutRequest {
  clientId?: string;
  /** With the client's `state`. */
  returnTo?: string;
  locales?: string;
  /** The sign-in that a verified ID token came from. */
  signIn?: { subject: string; time: number };
}

const pendingLogouts = new Tickets<LogoutRequest>("oauth logout", 10 * MINUTE);

export async function logout(ctx: Context, incoming: PlainRequest): Promise<PlainReply> {
  try {
    const request = await readRequest(ctx, parametersOf(ctx, incoming).refuseRepeats());
    if (incoming.method === "GET") return await advance(ctx, request);
    // Another site's POST carries no Lax cookie. The GET that follows it does.
    const ticket = await keepWaiting(ctx, pendingLogouts, request);
    return redirectTo(ownUrl(ctx.config, ENDPOINTS.resumeLogout, { request: ticket }), 303);
  } catch (error) {
    return faultPage(ctx, "cannot_sign_out", error);
  }
}

export async function resumeLogout(ctx: Context, { query }: PlainRequest): Promise<PlainReply> {
  const request = await pendingLogouts.spend(ctx, query.get("request") ?? "");
  return request ? advance(ctx, request) : expiredPage(ctx);
}

async function readRequest(ctx: Context, parameters: Parameters): Promise<LogoutRequest> {
  const token = parameters.optional("id_token_hint");
  const hint = token ? await readIdTokenHint(ctx, token) : undefined;
  const clientId = parameters.optional("client_id") ?? hint?.claims.aud;
  if (token && (!hint || hint.claims.aud !== clientId))
    throw new OAuthError("invalid_request", "id_token_hint is no ID token of this client's.");
  const client = clientId ? await findClient(ctx, clientId) : undefined;
  if (clientId && !client) throw new OAuthError("invalid_client", "There is no such client.");

  const uri = parameters.optional("post_logout_redirect_uri");
  if (uri && !isRegistered(client?.post_logout_redirect_uris ?? [], uri)) {
    const fault = client
      ? "is not one that the client registered"
      : "needs id_token_hint or client_id";
    throw new OAuthError("invalid_redirect_uri", `post_logout_redirect_uri ${fault}.`);
  }
  return {
    clientId,
    returnTo: uri && withQuery(uri, { state: parameters.optional("state") }),
    locales: shortLocales(parameters.optional("ui_locales")),
    signIn: hint?.isVerified
      ? { subject: hint.claims.sub, time: hint.claims.auth_time }
      : undefined,
  };
}

async function advance(ctx: Context, request: LogoutRequest): Promise<PlainReply> {
  const { clientId, returnTo, locales } = request;
  const client = clientId ? await findClient(ctx, clientId) : undefined;
  const browser = await cookieSession(ctx);
  // Any site can send a browser here. Only an admin's app that holds this very sign-in is believed.
  if (browser && !(client?.source === "admin" && (await isFrom(ctx, request, browser)))) {
    const query = { request: await keepWaiting(ctx, pendingLogouts, request), ui_locales: locales };
    return redirectTo(ownUrl(ctx.config, OAUTH_PAGES.signOut, query), 303);
  }
  await signOutBrowser(ctx);
  return client && returnTo
    ? sendBack(ctx, client, returnTo, locales)
    : signedOutPage(ctx, locales);
}

async function isFrom(
  { db }: Call,
  { signIn }: LogoutRequest,
  { session, account }: LiveSession,
): Promise<boolean> {
  if (signIn?.time !== signInClaims(session).auth_time) return false;
  return signIn.subject === (await findSubject(db, account.id));
}

export async function logoutQuestionOf(call: Call, ticket: string): Promise<{ app: App | null }> {
  const request = await pendingLogouts.read(call, ticket);
  if (!request) throw new GatehouseError(REQUEST_EXPIRED);
  const client = request.clientId && (await findClient(call, request.clientId));
  return { app: client ? appOf(client) : null };
}

/** Signs out, and sends the browser on to where one that was signed out would have gone. */
export async function confirmLogout(ctx: Context, ticket: string): Promise<WayOn> {
  if (!(await pendingLogouts.read(ctx, ticket))) throw new GatehouseError(REQUEST_EXPIRED);
  await signOutBrowser(ctx);
  return { redirect_to: ownUrl(ctx.config, ENDPOINTS.resumeLogout, { request: ticket }) };
}
