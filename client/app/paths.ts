import { isPathOf, PATHS } from "../../shared/pages.ts";
import { reportIn, unescapedReturn } from "../gate/request.ts";

export { PATHS };

/** A sign-in URL that leads back to `next`. */
export function returningTo(path: string, next: string | null): string {
  return next && next !== PATHS.home ? `${path}?${new URLSearchParams({ next })}` : path;
}

export interface WayBack {
  to: string;
  /** The server must be asked for it: it may belong to an app behind a proxy. */
  isOutside: boolean;
}

/** The URL of a page that `wayBack` reads as `way`. */
export function leadingTo(path: string, { to, isOutside }: WayBack): string {
  return isOutside ? `${path}?${new URLSearchParams({ return: to })}` : returningTo(path, to);
}

/** Where the sign-in page's own URL says to go afterwards. */
export function wayBack(
  { search, hash }: { search: string; hash: string },
  origin: string,
  featurePaths: string[],
  otherOrigins: string[] = [],
  modulePages: string[] = [],
): WayBack {
  const query = new URLSearchParams(search);
  const returned = unescapedReturn(search) ?? query.get("return");
  const asked = returned || query.get("next");
  // A proxy never sees a fragment. The browser carries it over the redirect, onto this page's URL.
  // A report is for this page alone, and may hold a secret.
  const wanted = asked && !asked.includes("#") && !reportIn(hash) ? asked + hash : asked;
  const to = safeDestination(wanted, origin, returned ? otherOrigins : []);
  if (!to) return { to: PATHS.home, isOutside: false };
  return {
    to,
    isOutside:
      Boolean(returned) || !isOwnPage(new URL(to, origin).pathname, featurePaths, modulePages),
  };
}

/** Anyone can write a link to the sign-in page, so only this origin and the listed ones count. */
export function safeDestination(
  next: string | null,
  origin: string,
  otherOrigins: string[] = [],
): string | undefined {
  if (!next || !URL.canParse(next, origin)) return undefined;
  const url = new URL(next, origin);
  // A blob: URL has an origin too, and a path that begins with two slashes would name a host.
  if (!/^\/(?!\/)/.test(url.pathname)) return undefined;
  const path = url.pathname + url.search + url.hash;
  if (url.origin === origin) return path;
  return otherOrigins.includes(url.origin) ? url.origin + path : undefined;
}

function isOwnPage(path: string, featurePaths: string[], modulePages: string[]): boolean {
  return (
    [...Object.values(PATHS), ...modulePages].some((page) => isPathOf(page, path)) ||
    featurePaths.some((feature) => `${path}/`.startsWith(`${feature}/`))
  );
}
