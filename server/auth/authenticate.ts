import { GatehouseError } from "../../shared/errors.ts";
import { requireAnyRole } from "../verify/claims.ts";
import { bearerToken, type RequestHeaders } from "../verify/headers.ts";
import type { BearerKind, Identity, Services } from "./call.ts";
import { sessionCookies } from "./cookies.ts";
import { refuseCrossSite } from "./cross-site.ts";

type Doorkeeper = Pick<Services, "config" | "installationId">;

/** The access cookie counts unless a bearer token is sent. Any other scheme is some other app's. */
export function usesCookie({ authorization }: RequestHeaders): boolean {
  return !authorization || !/^bearer(\s|$)/i.test(String(authorization));
}

export function accessToken(services: Doorkeeper, headers: RequestHeaders): string | undefined {
  return usesCookie(headers) ? sessionCookies(services, headers).access : bearerToken(headers);
}

/** Never for a cookie: a page that could set one would have a visitor act as the token's owner. */
export function bearerKindOf(
  { plugs }: Pick<Services, "plugs">,
  headers: RequestHeaders,
  token: string | undefined = bearerToken(headers),
): BearerKind | undefined {
  for (const kind of plugs.bearers)
    if (token?.startsWith(kind.prefix) && !usesCookie(headers)) return kind;
  return undefined;
}

/** The only way in. It reads no database, except on first sight of a module's token. */
export async function authenticate(services: Services, headers: RequestHeaders): Promise<Identity> {
  const token = accessToken(services, headers);
  if (!token) throw new GatehouseError("token_missing");
  const kind = bearerKindOf(services, headers, token);
  if (kind) return await kind.identify(services, token);
  const claims = await services.tokens.verify(token);
  const { sub, uid, sid, roles } = claims;
  // Whoever shares JWT_SECRET could sign a token with no session, which nothing could revoke.
  if (typeof sub !== "string" || typeof uid !== "number" || typeof sid !== "number") {
    throw new GatehouseError("token_invalid", { diagnosis: "The token lacks sub, uid or sid." });
  }
  return { id: uid, username: sub, sessionId: sid, roles, claims };
}

/** For the routes of a server that Gatehouse is mounted in. One of the roles is enough. */
export async function authenticateForHost(
  services: Services,
  given: RequestHeaders | Headers,
  roles: string[],
): Promise<Identity> {
  const headers = given instanceof Headers ? Object.fromEntries(given) : given;
  const user = await authenticate(services, headers);
  // The method is not known here, but a browser names its origin on every write and WebSocket.
  if (headers.origin && usesCookie(headers)) refuseCrossSite(headers, services.config);
  if (roles.length > 0) requireAnyRole(user, roles);
  return user;
}
