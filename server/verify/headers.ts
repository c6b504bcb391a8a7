import { type ErrorDetails, type ErrorKind, GatehouseError } from "../../shared/errors.ts";

/** Request headers by their lower-case names, as Node gives them. */
export type RequestHeaders = Record<string, string | string[] | undefined>;

/** The token of an `Authorization` header (RFC 6750 section 2.1). Another scheme sends none. */
export function bearerToken({ authorization }: RequestHeaders): string | undefined {
  if (typeof authorization !== "string" || !/^bearer /i.test(authorization)) return undefined;
  return authorization.slice("bearer ".length).trim() || undefined;
}

/** A refusal whose challenge also tells the client how to get a token that would do. */
export class Challenge extends GatehouseError {
  readonly parameters: Record<string, string>;

  constructor(kind: ErrorKind, details: ErrorDetails, parameters: Record<string, string>) {
    super(kind, details);
    this.parameters = parameters;
  }
}

/** The headers that go with an error: the challenge (RFC 6750 section 3) or the wait. */
export function errorHeaders(failure: GatehouseError): Record<string, string> {
  const { code, status, retryAfterSeconds, lacksRole } = failure;
  if (retryAfterSeconds !== undefined) return { "retry-after": String(retryAfterSeconds) };
  const fallsShort = lacksRole || code === "insufficient_scope";
  if (status !== 401 && !fallsShort) return {};

  const tokenWasSent = code.startsWith("token_") && code !== "token_missing";
  const parameters = Object.entries({
    realm: "gatehouse",
    error: fallsShort ? "insufficient_scope" : tokenWasSent && "invalid_token",
    ...(failure instanceof Challenge && failure.parameters),
  }).flatMap(([name, value]) => (value ? `${name}="${value}"` : []));
  return { "www-authenticate": `Bearer ${parameters.join(", ")}` };
}
