import { type Call, noticePage, PATHS, type PlainReply, redirectTo } from "../../../index.ts";
import { destinationOf, isLoopbackUri } from "../clients/redirect-uris.ts";
import type { Client } from "../clients/store.ts";
import { ownUrl } from "../endpoints.ts";
import { OAuthError } from "./errors.ts";
import { wordsOf } from "./parameters.ts";

// The pages that the server draws itself. `locales` is the request's `ui_locales`.

const EXPLANATIONS: Record<string, string> = {
  invalid_client: "unknown_client",
  invalid_redirect_uri: "unknown_redirect",
  temporarily_unavailable: "try_later",
  server_error: "try_later",
};

export type FaultTitle = "cannot_sign_in" | "cannot_sign_out";

/** For a request that names no place where its error could safely be sent. */
export function faultPage(
  call: Call,
  title: FaultTitle,
  error: unknown,
  locales?: string,
): Promise<PlainReply> {
  if (!(error instanceof OAuthError)) throw error;
  return noticePage(
    call,
    error.status,
    (t) => ({
      title: t(`oauth.notices.${title}`),
      paragraphs: [
        t(`oauth.notices.${EXPLANATIONS[error.code] ?? "bad_request"}`),
        t("oauth.notices.detail", { detail: `${error.code}: ${error.message}` }),
      ],
    }),
    wordsOf(locales),
  );
}

export function expiredPage(call: Call): Promise<PlainReply> {
  return noticePage(call, 410, (t) => ({
    title: t("oauth.notices.expired"),
    paragraphs: [t("oauth.notices.start_again")],
  }));
}

export function signedOutPage(call: Call, locales?: string): Promise<PlainReply> {
  return noticePage(
    call,
    200,
    (t) => ({
      title: t("oauth.notices.signed_out"),
      paragraphs: [t("oauth.notices.signed_out_body")],
      link: { label: t("oauth.notices.sign_in"), url: ownUrl(call.config, PATHS.signIn) },
    }),
    wordsOf(locales),
  );
}

/**
 * Sends the browser to one of a client's URIs, where the person has not agreed to go. Anyone can
 * register a client, so for such a one that would be an open redirect (RFC 9700 section 4.11.2).
 */
export async function sendBack(
  call: Call,
  client: Client,
  url: string,
  locales?: string,
): Promise<PlainReply> {
  if (client.source === "admin" || isLoopbackUri(url)) return redirectTo(url, 303);
  const values = { client: client.client_name, destination: destinationOf(url) };
  return noticePage(
    call,
    200,
    (t) => ({
      title: t("oauth.notices.leave"),
      paragraphs: [t("oauth.notices.leave_body", values)],
      link: { label: t("oauth.notices.leave_action", values), url },
    }),
    wordsOf(locales),
  );
}
