import type { GatehouseError } from "../../shared/errors.ts";

/** Request headers by their lower-case names, as Node gives them. */
export type RequestHeaders = Record<string, string | string[] | undefined>;

/** The token of an `Authorization` header (RFC 6750 section 2.1). Another scheme sends none. */
export function bearerToken({ authorization }: RequestHeaders): string | undefined {
  if (typeof authorization !== "string" || !/^bearer /i.test(authorization)) return undefined;
  return authorization.slice("bearer ".length).trim() || undefined;
}

const CHALLENGE = 'Bearer realm="gatehouse"';

/** The headers that go with an error: the challenge (RFC 6750 section 3) or the wait. */
export function errorHeaders({
  code,
  status,
  retryAfterSeconds,
  lacksRole,
}: GatehouseError): Record<string, string> {
  if (retryAfterSeconds !== undefined) return { "retry-after": String(retryAfterSeconds) };
  if (lacksRole) return { "www-authenticate": `${CHALLENGE}, error="insufficient_scope"` };
  if (status !== 401) return {};
  const tokenWasSent = code.startsWith("token_") && code !== "token_missing";
  const detail = tokenWasSent ? ', error="invalid_token"' : "";
  return { "www-authenticate": CHALLENGE + detail };
}
