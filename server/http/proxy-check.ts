import { fieldError } from "../../shared/errors.ts";
import type { RequestHeaders } from "../verify/headers.ts";

/** Where a proxy names the method that it asks about: nginx by custom, Caddy and Traefik by default. */
export const METHOD_HEADERS: readonly string[] = ["x-original-method", "x-forwarded-method"];

/** Where it names the URL that it asks about. */
export const URL_HEADERS: readonly string[] = [
  "x-forwarded-uri",
  "x-original-uri",
  "x-original-url",
];

/**
 * A proxy sets one of the headers and passes the visitor's other one on, so neither outranks the
 * other. Anything but one plain name of a read counts as a write.
 */
export function asksAboutWrite(headers: RequestHeaders): boolean {
  return METHOD_HEADERS.some((name) => {
    const method = headers[name];
    return method && method !== "GET" && method !== "HEAD" && method !== "OPTIONS";
  });
}

/** The handshake is a GET, but any site may open one and then write. `Upgrade` stops at the proxy. */
export function asksAboutWebSocket(headers: RequestHeaders): boolean {
  return headers["sec-websocket-version"] !== undefined;
}

export type CheckQuery = Record<string, string | string[] | undefined>;

/** The roles of which the caller needs one, if the check asks for any. */
export function rolesAskedFor(query: CheckQuery, headers: RequestHeaders): string[] | undefined {
  for (const name in query) {
    // Ignored like any other parameter, a misspelling would open the door to every role.
    if (name !== "role" && /^\W*roles?(\W|$)/i.test(name)) {
      const shown = name.slice(0, 40);
      throw fieldError("invalid_input", shown, `Unknown parameter ${shown}. Write role=a,b.`);
    }
  }
  // Where a proxy adds the visitor's query to its own, a second `role` may be the visitor's.
  if (Array.isArray(query.role) && URL_HEADERS.some((name) => asksForRole(headers[name]))) {
    throw fieldError("invalid_input", "role", "Give role only once, as in role=a,b.");
  }
  // An empty `role=` matches no one: a proxy's unset variable must not open the door.
  return query.role === undefined ? undefined : String(query.role).split(",");
}

function asksForRole(url: RequestHeaders[string]): boolean {
  return new URLSearchParams(String(url).replace(/^[^?]*/, "")).has("role");
}
