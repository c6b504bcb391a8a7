import { randomUUID } from "node:crypto";
import { errorBody, GatehouseError } from "../../shared/errors.ts";
import type { Authenticator } from "./authenticator.ts";
import type { Claims } from "./claims.ts";
import { errorHeaders, type RequestHeaders } from "./headers.ts";

const CLAIMS: unique symbol = Symbol.for("gatehouse.claims");

interface GuardedRequest {
  headers: RequestHeaders;
  [CLAIMS]?: Readonly<Claims>;
}

/** The claims of a request that a guard has let through. */
export function claimsOf(request: GuardedRequest): Readonly<Claims> {
  const claims = request[CLAIMS];
  if (!claims) throw new Error("claimsOf was called on a route that has no guard.");
  return claims;
}

/** Notes the request's claims, or returns the refusal. */
async function check(
  verifier: Authenticator,
  request: GuardedRequest,
  roles: string[],
): Promise<GatehouseError | undefined> {
  try {
    request[CLAIMS] = await verifier.authenticate(request.headers, ...roles);
    return undefined;
  } catch (error) {
    if (error instanceof GatehouseError) return error;
    throw error;
  }
}

interface NodeResponse {
  writeHead(status: number, headers: Record<string, string>): unknown;
  end(body: string): unknown;
}

/** Express-style middleware: a valid token, with any one of the roles if some are given. */
export function expressGuard(
  verifier: Authenticator,
  ...roles: string[]
): (request: GuardedRequest, response: NodeResponse, next: (error?: unknown) => void) => void {
  return (request, response, next) => {
    check(verifier, request, roles).then((refusal) => {
      if (!refusal) return next();
      response.writeHead(refusal.status, {
        ...errorHeaders(refusal),
        "content-type": "application/json",
      });
      response.end(JSON.stringify(errorBody(refusal, randomUUID())));
    }, next);
  };
}

interface Reply {
  code(status: number): Reply;
  headers(values: Record<string, string>): Reply;
  send(body: unknown): unknown;
}

/** The same, as a Fastify `onRequest` hook. */
export function fastifyGuard(
  verifier: Authenticator,
  ...roles: string[]
): (request: GuardedRequest & { id: string }, reply: Reply) => Promise<unknown> {
  return async (request, reply) => {
    const refusal = await check(verifier, request, roles);
    if (!refusal) return undefined;
    return reply
      .code(refusal.status)
      .headers(errorHeaders(refusal))
      .send(errorBody(refusal, request.id));
  };
}

/** The same for a web `Request`, as in Hono or Next.js. It gives the claims, or the reply to send. */
export function requestGuard(
  verifier: Authenticator,
  ...roles: string[]
): (request: { headers: Headers }) => Promise<Readonly<Claims> | Response> {
  return (request) =>
    verifier.authenticate(request.headers, ...roles).catch((error) => {
      if (!(error instanceof GatehouseError)) throw error;
      const { status } = error;
      return Response.json(errorBody(error, randomUUID()), {
        status,
        headers: errorHeaders(error),
      });
    });
}
