import { createHash } from "node:crypto";
import { parse } from "cookie";
import { decodeJwt } from "jose";
import type { RequestHeaders } from "../verify/headers.ts";
import type { Services } from "./call.ts";

// A browser sends a host's cookies to every port of it (RFC 6265 section 8.5). So an installation
// uses the usual names unless another holds them, and then adds its id to them.

type Installation = Pick<Services, "config" | "installationId">;
export type CookieKind = "access" | "refresh";

/** What ends a refresh cookie's value: the installation that set it, and where that was. */
const MARK = /\.by-(\w{8})-(\w{8})$/;

export interface SessionCookies {
  /** What follows the usual names in this browser. Empty, unless another installation holds those. */
  suffix: string;
  access: string | undefined;
  refresh: string | undefined;
  /** The refresh token under the usual name, when that name is not the one in use. */
  passedOver?: string;
}

export function isHttps(url: string): boolean {
  return url.startsWith("https:");
}

/** Under https the prefix stops a sibling host from planting a cookie of the same name. */
export function cookieName(kind: CookieKind, publicUrl: string, suffix = ""): string {
  return `${isHttps(publicUrl) ? "__Host-" : ""}gatehouse_${kind}${suffix}`;
}

/** This installation's tokens among a request's cookies. */
export function sessionCookies(
  installation: Installation,
  headers: RequestHeaders,
): SessionCookies {
  const jar = typeof headers.cookie === "string" ? parse(headers.cookie) : {};
  const read = (suffix: string): SessionCookies => ({
    suffix,
    access: jar[cookieName("access", installation.config.publicUrl, suffix)] || undefined,
    refresh: jar[cookieName("refresh", installation.config.publicUrl, suffix)] || undefined,
  });
  const [usual, own] = [read(""), read(`_${installation.installationId}`)];
  return own.access || own.refresh || areAnothers(usual, installation, headers)
    ? { ...own, refresh: withoutMark(own.refresh), passedOver: withoutMark(usual.refresh) }
    : { ...usual, refresh: withoutMark(usual.refresh) };
}

/** Without a mark, a cookie whose session has ended could not be told from another installation's. */
export function withMark(
  installation: Installation,
  headers: RequestHeaders,
  token: string,
): string {
  return `${token}.by-${installation.installationId}-${placeOf(installation, headers)}`;
}

export function withoutMark(value: string | null | undefined): string | undefined {
  return value?.replace(MARK, "");
}

function areAnothers(
  { access, refresh }: SessionCookies,
  installation: Installation,
  headers: RequestHeaders,
): boolean {
  if (!refresh) return false;
  const [, id, place] = MARK.exec(refresh) ?? [];
  // Version 0.1.0 set no mark, which leaves only the access token to go by.
  if (!id) return access !== undefined && namesOtherIssuer(access, installation.config.issuer);
  // One that answered at this very URL is gone: a demo that was restarted, or a deleted database.
  return id !== installation.installationId && place !== placeOf(installation, headers);
}

/** Both count, since a proxy may rewrite `Host`, and two containers may have the same `PUBLIC_URL`. */
function placeOf({ config }: Installation, { host }: RequestHeaders): string {
  return createHash("sha256").update(`${config.publicUrl} ${host}`).digest("hex").slice(0, 8);
}

/** The token is not verified: this only chooses a name. */
function namesOtherIssuer(token: string, issuer: string): boolean {
  try {
    return decodeJwt(token).iss !== issuer;
  } catch {
    return false;
  }
}
