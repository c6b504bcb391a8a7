import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type { Services } from "../auth/call.ts";
import { clientAddress } from "./client-address.ts";
import { pathOf } from "./path.ts";

declare module "fastify" {
  interface FastifyContextConfig {
    /** Called all the time, so its successes are logged only at debug level. */
    quiet?: boolean;
  }
}

export function logRequests(scope: FastifyInstance, services: Services): void {
  scope.addHook("onResponse", (request, reply, done) => {
    const isQuiet = request.routeOptions.config.quiet || pathOf(request) === "/trpc/protected";
    logRequest(services, request, reply, isQuiet);
    done();
  });
}

/** No header, query string or body goes in: any of them may hold a secret. */
export function logRequest(
  { log, config }: Services,
  request: FastifyRequest,
  reply: FastifyReply,
  isQuiet: boolean,
): void {
  const status = reply.statusCode;
  const level = status < 400 && isQuiet ? "debug" : "info";
  if (!log.isLevelEnabled(level)) return;
  const line = {
    request_id: request.id,
    method: request.method,
    path: pathOf({ url: request.originalUrl }).slice(0, 200),
    status,
    code: reply.errorCode,
    // Fastify times only the routes that have an `onResponse` hook.
    ms: Math.round(reply.elapsedTime * 10) / 10 || undefined,
    address: clientAddress(request, config.trustedProxies),
  };
  log[level](line, "request");
}
