import { GatehouseError } from "../../shared/errors.ts";
import { bearerToken, type RequestHeaders } from "../verify/headers.ts";
import type { Identity, Services } from "./call.ts";
import { sessionCookies } from "./cookies.ts";

/** The access cookie counts unless a bearer token is sent. Any other scheme is some other app's. */
export function usesCookie({ authorization }: RequestHeaders): boolean {
  return !authorization || !/^bearer(\s|$)/i.test(String(authorization));
}

export function accessToken(services: Services, headers: RequestHeaders): string | undefined {
  return usesCookie(headers) ? sessionCookies(services, headers).access : bearerToken(headers);
}

/** The only way in. It reads no database. */
export async function authenticate(services: Services, headers: RequestHeaders): Promise<Identity> {
  const token = accessToken(services, headers);
  if (!token) throw new GatehouseError("token_missing");
  const { sub, uid, sid, roles } = await services.tokens.verify(token);
  // Whoever shares JWT_SECRET could sign a token with no session, which nothing could revoke.
  if (typeof sub !== "string" || typeof uid !== "number" || typeof sid !== "number") {
    throw new GatehouseError("token_invalid", { diagnosis: "The token lacks sub, uid or sid." });
  }
  return { id: uid, username: sub, sessionId: sid, roles };
}
