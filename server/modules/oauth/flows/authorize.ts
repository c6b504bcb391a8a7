import { OAUTH_PAGES } from "../../../../shared/modules/oauth/pages.ts";
import {
  browserSession,
  type Context,
  PATHS,
  type PlainReply,
  type PlainRequest,
  redirectTo,
} from "../../../index.ts";
import { resolveClient } from "../clients/documents.ts";
import type { Client } from "../clients/store.ts";
import { ENDPOINTS, ownUrl } from "../endpoints.ts";
import { OAuthError } from "../protocol/errors.ts";
import { expiredPage, faultPage, sendBack } from "../protocol/notices.ts";
import { type Parameters, parametersOf, shortLocales } from "../protocol/parameters.ts";
import { keepWaiting } from "../protocol/waiting.ts";
import {
  type AuthorizationRequest,
  type ReturnAddress,
  readRedirectUri,
  readRequest,
} from "./authorization-request.ts";
import { answerUrl, approve, findPending, needsSignIn, pendingRequests } from "./pending.ts";

export async function authorize(ctx: Context, incoming: PlainRequest): Promise<PlainReply> {
  let locales: string | undefined;
  try {
    const parameters = parametersOf(ctx, incoming);
    locales = shortLocales(leniently(parameters, "ui_locales"));
    const client = await resolveClient(ctx, parameters.required("client_id"));
    const redirectUri = readRedirectUri(client, parameters);

    const address = { redirectUri, state: leniently(parameters, "state"), locales };
    return await answeringErrors(ctx, client, address, async () => {
      const request = await readRequest(ctx, client, address, parameters);
      if (incoming.method === "GET") return advance(ctx, client, request);
      // Another site's POST carries no Lax cookie. The GET that follows it does.
      const ticket = await keepWaiting(ctx, pendingRequests, request);
      return redirectTo(ownUrl(ctx.config, ENDPOINTS.resume, { request: ticket }), 303);
    });
  } catch (error) {
    return faultPage(ctx, "cannot_sign_in", error, locales);
  }
}

/** Where the sign-in page returns to. */
export async function resume(ctx: Context, { query }: PlainRequest): Promise<PlainReply> {
  const ticket = query.get("request") ?? "";
  const pending = await findPending(ctx, ticket);
  if (!pending) return expiredPage(ctx);
  const { client, request } = pending;
  return answeringErrors(ctx, client, request, () => advance(ctx, client, request, ticket));
}

/** Takes the request as far as it goes without the person. */
async function advance(
  ctx: Context,
  client: Client,
  request: AuthorizationRequest,
  ticket?: string,
): Promise<PlainReply> {
  const browser = await browserSession(ctx);
  const mustSignIn = !browser || (await needsSignIn(ctx, client, request, browser));
  const answer = !mustSignIn && (await approve(ctx, client, request, browser, { ticket }));
  if (answer) return redirectTo(answer, 303);

  if (request.prompts.includes("none"))
    throw mustSignIn
      ? new OAuthError("login_required", "The user must sign in.")
      : new OAuthError("consent_required", "The user must consent.");

  const { config } = ctx;
  const ui_locales = request.locales;
  const carried = { request: ticket ?? (await keepWaiting(ctx, pendingRequests, request)) };
  if (!mustSignIn)
    return redirectTo(ownUrl(config, OAUTH_PAGES.consent, { ...carried, ui_locales }), 303);
  const query = {
    return: ownUrl(config, ENDPOINTS.resume, carried),
    // Or the page would find the session, and come straight back.
    prompt: browser ? "login" : undefined,
    login_hint: request.loginHint,
    ui_locales,
  };
  return redirectTo(ownUrl(config, PATHS.signIn, query), 303);
}

async function answeringErrors(
  ctx: Context,
  client: Client,
  address: ReturnAddress,
  work: () => Promise<PlainReply>,
): Promise<PlainReply> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof OAuthError)) throw error;
    return sendBack(ctx, client, answerUrl(ctx.config, address, error.fields), address.locales);
  }
}

/** For what even the answer to a faulty request needs. `readRequest` reports the fault. */
function leniently(parameters: Parameters, name: string): string | undefined {
  try {
    return parameters.optional(name);
  } catch {
    return undefined;
  }
}
