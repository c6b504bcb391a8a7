import type { ConsentQuestion, WayOn } from "../../../../shared/modules/oauth/consent.ts";
import { type Call, type ErrorKind, GatehouseError, type LiveSession } from "../../../index.ts";
import { destinationOf, isLocalUri } from "../clients/redirect-uris.ts";
import { appOf } from "../clients/store.ts";
import { ENDPOINTS, ownUrl } from "../endpoints.ts";
import { OAuthError } from "../protocol/errors.ts";
import {
  answerUrl,
  approve,
  findPending,
  needsSignIn,
  type Pending,
  pendingRequests,
} from "./pending.ts";

export const REQUEST_EXPIRED: ErrorKind = {
  code: "oauth_request_expired",
  status: 410,
  message: "This request has expired. Go back to the app and start again.",
};

export async function consentQuestionOf(call: Call, ticket: string): Promise<ConsentQuestion> {
  const { client, request } = await requirePending(call, ticket);
  const { scopes, resource, redirectUri } = request;
  return {
    app: appOf(client),
    scopes,
    resource,
    redirect_uri: redirectUri,
    destination: destinationOf(redirectUri),
    is_local: isLocalUri(redirectUri),
  };
}

export async function decideConsent(
  call: Call,
  browser: LiveSession,
  { request: ticket, allow }: { request: string; allow: boolean },
): Promise<WayOn> {
  const { client, request } = await requirePending(call, ticket);
  try {
    if (!allow) throw new OAuthError("access_denied", "The user said no.");
    // Anyone can open the page without passing through the checks that lead to it.
    const answer =
      !(await needsSignIn(call, client, request, browser)) &&
      (await approve(call, client, request, browser, { ticket, hasAgreed: true }));
    return { redirect_to: answer || ownUrl(call.config, ENDPOINTS.resume, { request: ticket }) };
  } catch (error) {
    if (!(error instanceof OAuthError)) throw error;
    if (!(await pendingRequests.spend(call, ticket))) throw new GatehouseError(REQUEST_EXPIRED);
    return { redirect_to: answerUrl(call.config, request, error.fields) };
  }
}

async function requirePending(call: Call, ticket: string): Promise<Pending> {
  const pending = await findPending(call, ticket);
  if (!pending) throw new GatehouseError(REQUEST_EXPIRED);
  return pending;
}
