import { parse } from "cookie";
import { GatehouseError } from "../../shared/errors.ts";

/** Request headers by their lower-case names, as Node gives them. */
export type RequestHeaders = Record<string, string | string[] | undefined>;

export function isHttps(url: string): boolean {
  return url.startsWith("https:");
}

/** Under https the prefix stops a sibling host from planting a cookie of the same name. */
export function cookieName(kind: "access" | "refresh", publicUrl: string): string {
  return `${isHttps(publicUrl) ? "__Host-" : ""}gatehouse_${kind}`;
}

export function readCookie({ cookie }: RequestHeaders, name: string): string | undefined {
  return (typeof cookie === "string" && parse(cookie)[name]) || undefined;
}

/** The token of an `Authorization` header (RFC 6750 section 2.1). Another scheme sends none. */
export function bearerToken({ authorization }: RequestHeaders): string | undefined {
  if (typeof authorization !== "string" || !/^bearer /i.test(authorization)) return undefined;
  return authorization.slice("bearer ".length).trim() || undefined;
}

/** The headers that go with an error: the challenge (RFC 6750 section 3) or the wait. */
export function errorHeaders({
  code,
  status,
  retryAfterSeconds,
}: GatehouseError): Record<string, string> {
  if (retryAfterSeconds !== undefined) return { "retry-after": String(retryAfterSeconds) };
  if (status !== 401) return {};
  const tokenWasSent = code.startsWith("token_") && code !== "token_missing";
  const detail = tokenWasSent ? ', error="invalid_token"' : "";
  return { "www-authenticate": `Bearer realm="gatehouse"${detail}` };
}

/** Refuses a request that a browser made for a page of another origin, unless that one is listed. */
export function refuseCrossSite(
  headers: RequestHeaders,
  { publicUrl, corsOrigins }: { publicUrl: string; corsOrigins: string[] },
): void {
  const { origin, host, "sec-fetch-site": site } = headers;
  if (typeof origin === "string" && corsOrigins.includes(origin)) return;

  // Under `Referrer-Policy: no-referrer`, a page's own forms are sent with this origin.
  if (site === "same-origin" && origin === "null") return;

  const siteAgrees = site === undefined || site === "same-origin" || site === "none";
  // The host that was asked for counts too, so that 127.0.0.1 works where PUBLIC_URL says localhost.
  const ownOrigins: unknown[] = [undefined, publicUrl, `https://${host}`];
  if (!isHttps(publicUrl)) ownOrigins.push(`http://${host}`);
  if (!siteAgrees || !ownOrigins.includes(origin)) throw new GatehouseError("cross_site_request");
}
