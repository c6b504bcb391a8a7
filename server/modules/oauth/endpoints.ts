import type { Config } from "../../index.ts";

export const ENDPOINTS = {
  authorize: "/oauth/authorize",
  resume: "/oauth/resume",
  token: "/oauth/token",
  userinfo: "/oauth/userinfo",
  jwks: "/oauth/jwks",
  device: "/oauth/device",
  revoke: "/oauth/revoke",
  introspect: "/oauth/introspect",
  logout: "/oauth/logout",
  resumeLogout: "/oauth/logout/resume",
  register: "/oauth/register",
} as const;

export type Query = Record<string, string | undefined>;

/** Leaves the URI's own query as it is written (RFC 6749 section 3.1.2). */
export function withQuery(uri: string, query: Query): string {
  const added = Object.entries(query).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${encodeURIComponent(value)}`,
  );
  return added.length > 0 ? `${uri}${uri.includes("?") ? "&" : "?"}${added.join("&")}` : uri;
}

export function ownUrl({ publicUrl }: Config, path: string, query: Query = {}): string {
  return withQuery(publicUrl + path, query);
}
