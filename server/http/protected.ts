import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { FastifyInstance } from "fastify";
import { authenticate, usesCookie } from "../auth/authenticate.ts";
import type { Identity, Services } from "../auth/call.ts";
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
import type { Shortcut } from "./shortcuts.ts";

/**
 * The hot path. It calls what `protectedProcedure` calls, with no tRPC in between. For speed it
 * stands outside the hooks that the other routes share, and writes its own success.
 */
export function protectedRoute(server: FastifyInstance, services: Services): Shortcut {
  const { config, log } = services;
  const common = apiHeaders(config);
  const fixed = Object.entries({
    ...common,
    "content-type": "text/plain; charset=utf-8",
    "content-length": String(ACCESS_GRANTED.length),
  }).flat();
  const hasCors = config.corsOrigins.length > 0;
  /** From the shortcut, so that a bad token is not checked, or counted, a second time. */
  const refusals = new WeakMap<IncomingMessage, unknown>();

  async function admit(headers: RequestHeaders): Promise<Identity> {
    const user = await authenticate(services, headers);
    if (mayBeForged(headers)) refuseCrossSite(headers, config);
    return user;
  }

  function grant(response: ServerResponse, user: Identity, more: string[]): void {
    const headers = fixed.concat(
      more,
      ["x-auth-subject", encodeURIComponent(user.username)],
      ["x-auth-user-id", String(user.id), "x-auth-roles", user.roles.join(",")],
    );
    response.writeHead(200, headers).end(ACCESS_GRANTED);
  }

  server.get<{ Querystring: CheckQuery }>("/protected", async (request, reply) => {
    try {
      if (refusals.has(request.raw)) throw refusals.get(request.raw);
      const roles = rolesAskedFor(request.query, request.headers);
      const user = await admit(request.headers);
      if (roles) requireAnyRole(user, roles);
      const cors = hasCors ? Object.entries(reply.getHeaders()).flat().map(String) : [];
      grant(reply.raw, user, ["x-request-id", request.id, ...cors]);
      reply.hijack();
    } catch (error) {
      sendError(log, reply.headers(common).header("x-request-id", request.id), error);
    }
    logRequest(services, request, reply, true);
  });

  return {
    path: "/protected",
    async answer(request, response) {
      try {
        grant(response, await admit(request.headers), ["x-request-id", randomUUID()]);
        return true;
      } catch (error) {
        refusals.set(request, error);
        return false;
      }
    },
  };
}

/** A browser sends the cookie with another site's forms and WebSockets too. */
function mayBeForged(headers: RequestHeaders): boolean {
  return (asksAboutWrite(headers) || asksAboutWebSocket(headers)) && usesCookie(headers);
}
