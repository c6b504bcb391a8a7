/** The part before the port, and the part after it. */
const LOOPBACK = /^(http:\/\/(?:localhost|127\.0\.0\.1|\[::1\]))(?::\d{1,5})?([/?].*)?$/;

/** A browser acts on these itself, in place of handing them to an app. */
const BROWSERS_OWN =
  /^(javascript|vbscript|data|blob|file|filesystem|about|view-source|jar|intent|ftp|wss?):$/;

export function isLoopbackUri(uri: string): boolean {
  return LOOPBACK.test(uri);
}

function isWebUri(uri: string): boolean {
  return /^https?:/i.test(uri);
}

/** Whether it leads to a program on the person's device, and not to a server. */
export function isLocalUri(uri: string): boolean {
  return isLoopbackUri(uri) || !isWebUri(uri);
}

/** Exact, but for a loopback port, which a native app learns only as it runs (RFC 8252 section 7.3). */
export function isRegistered(registered: string[], given: string): boolean {
  const withoutPort = (uri: string): string => uri.replace(LOOPBACK, "$1$2");
  return URL.canParse(given) && registered.map(withoutPort).includes(withoutPort(given));
}

/** What a person is told of where they are going. */
export function destinationOf(uri: string): string {
  const { host, protocol } = new URL(uri);
  return isWebUri(uri) ? host : protocol;
}

/** Why this cannot be registered, if it cannot. */
export function objectionToRedirect(uri: string, allowsHttp: boolean): string | undefined {
  if (!/^[!-[\]-~]+$/.test(uri) || !URL.canParse(uri))
    return "Must be a whole URI in ASCII, such as https://app.example.com/callback.";
  const { protocol, hostname, username, password } = new URL(uri);
  // Without the slashes, a browser would take it for a path on Gatehouse's own host.
  if (isWebUri(uri) && !/^https?:\/\/[^/]/.test(uri)) return "Must begin with https://.";
  if (uri.includes("#")) return "Must have no fragment.";
  if (uri.includes("*")) return "Must have no wildcard: a URI is matched exactly.";
  if (username || password) return "Must have no username or password.";
  if (BROWSERS_OWN.test(protocol)) return "Must be https, or have an app's own scheme.";
  const isThisDevice = isLoopbackUri(uri) || hostname.endsWith(".localhost");
  return protocol === "http:" && !isThisDevice && !allowsHttp
    ? "Must be https, unless it is on localhost, 127.0.0.1 or [::1]."
    : undefined;
}
