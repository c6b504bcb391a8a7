import { parse } from "cookie";
import type { RequestHeaders } from "../verify/headers.ts";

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
