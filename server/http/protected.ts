import type { FastifyInstance } from "fastify";
import { authenticate, usesCookie } from "../auth/authenticate.ts";
import type { Services } from "../auth/call.ts";
import { refuseCrossSite } from "../auth/cross-site.ts";
import { ACCESS_GRANTED } from "../routers/root.ts";
import { requireAnyRole } from "../verify/claims.ts";
import type { RequestHeaders } from "../verify/headers.ts";
import { sendError } from "./errors.ts";
import {
  asksAboutWebSocket,
  asksAboutWrite,
  type CheckQuery,
  rolesAskedFor,
} from "./proxy-check.ts";
import { logRequest } from "./request-log.ts";
import { apiHeaders } from "./security-headers.ts";

/**
 * The hot path. It calls what `protectedProcedure` calls, with no tRPC in between. For speed it
 * stands outside the hooks that the other routes share, and writes its own success.
 */
export function protectedRoute(server: FastifyInstance, services: Services): void {
  const { config, log } = services;
  const common = apiHeaders(config);
  const fixed = Object.entries({
    ...common,
    "content-type": "text/plain; charset=utf-8",
    "content-length": String(ACCESS_GRANTED.length),
  }).flat();
  const hasCors = config.corsOrigins.length > 0;

  server.get<{ Querystring: CheckQuery }>("/protected", async (request, reply) => {
    try {
      const roles = rolesAskedFor(request.query, request.headers);
      const user = await authenticate(services, request.headers);
      if (mayBeForged(request.headers)) refuseCrossSite(request.headers, config);
      if (roles) requireAnyRole(user, roles);
      const headers = fixed.concat(
        ["x-request-id", request.id, "x-auth-subject", encodeURIComponent(user.username)],
        ["x-auth-user-id", String(user.id), "x-auth-roles", user.roles.join(",")],
        hasCors ? Object.entries(reply.getHeaders()).flat().map(String) : [],
      );
      reply.raw.writeHead(200, headers).end(ACCESS_GRANTED);
      reply.hijack();
    } catch (error) {
      sendError(log, reply.headers(common).header("x-request-id", request.id), error);
    }
    logRequest(services, request, reply, true);
  });
}

/** A browser sends the cookie with another site's forms and WebSockets too. */
function mayBeForged(headers: RequestHeaders): boolean {
  return (asksAboutWrite(headers) || asksAboutWebSocket(headers)) && usesCookie(headers);
}
