import type { FastifyInstance, FastifyRequest } from "fastify";
import { authenticate, usesCookie } from "../auth/authenticate.ts";
import type { Identity, Services } from "../auth/call.ts";
import { refuseCrossSite } from "../auth/cross-site.ts";
import { ACCESS_GRANTED } from "../routers/root.ts";
import { requireAnyRole } from "../verify/claims.ts";
import { sendError } from "./errors.ts";
import { logRequest } from "./request-log.ts";
import { apiHeaders } from "./security-headers.ts";

type Route = { Querystring: { role?: string | string[] } };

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

  server.get<Route>("/protected", async (request, reply) => {
    try {
      const user = await authenticate(services, request.headers);
      checkProxyConditions(services, request, user);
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

function checkProxyConditions(
  { config }: Services,
  { headers, query }: FastifyRequest<Route>,
  user: Identity,
): void {
  // A proxy names the method that it asks about, since a cookie rides along on forged writes too.
  const method = headers["x-original-method"];
  if (method && !/^(GET|HEAD|OPTIONS)$/.test(String(method)) && usesCookie(headers))
    refuseCrossSite(headers, config);
  // An empty `role=` matches no one: a proxy's unset variable must not open the door.
  if (query.role !== undefined) requireAnyRole(user, String(query.role).split(","));
}
