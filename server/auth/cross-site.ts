import { GatehouseError } from "../../shared/errors.ts";
import type { RequestHeaders } from "../verify/headers.ts";
import { isHttps } from "./cookies.ts";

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
  const ownOrigins: unknown[] = [undefined, new URL(publicUrl).origin, `https://${host}`];
  if (!isHttps(publicUrl)) ownOrigins.push(`http://${host}`);
  if (!siteAgrees || !ownOrigins.includes(origin)) throw new GatehouseError("cross_site_request");
}
