import type { FastifyInstance } from "fastify";
import { authenticate, usesCookie } from "../auth/authenticate.ts";
import type { Services } from "../auth/call.ts";
import { ACCESS_GRANTED } from "../routers/root.ts";
import { requireAnyRole } from "../verify/claims.ts";
import { refuseCrossSite } from "../verify/headers.ts";

/** The hot path. It calls what `protectedProcedure` calls, with no tRPC in between. */
export function protectedRoute(server: FastifyInstance, services: Services): void {
  server.get<{ Querystring: { role?: string | string[] } }>(
    "/protected",
    { config: { quiet: true } },
    async (request, reply) => {
      const { headers } = request;
      const user = await authenticate(services, headers);
      // A proxy names the method that it asks about, since a cookie rides along on forged writes too.
      const method = headers["x-original-method"];
      if (method && !/^(GET|HEAD|OPTIONS)$/.test(String(method)) && usesCookie(headers)) {
        refuseCrossSite(headers, services.config);
      }
      const { role } = request.query;
      // An empty `role=` matches no one: a proxy's unset variable must not open the door.
      if (role !== undefined) requireAnyRole(user, String(role).split(","));
      reply
        .header("x-auth-subject", encodeURIComponent(user.username))
        .header("x-auth-user-id", user.id)
        .header("x-auth-roles", user.roles.join(","));
      return ACCESS_GRANTED;
    },
  );
}
