import type { FastifyInstance } from "fastify";
import type { Services } from "../auth/call.ts";
import { clientAddress } from "./client-address.ts";

declare module "fastify" {
  interface FastifyContextConfig {
    /** Called all the time, so its successes are logged only at debug level. */
    quiet?: boolean;
  }
}

/** One line for each request. No header, query string or body goes in: any may hold a secret. */
export function logRequests(server: FastifyInstance, { log, config }: Services): void {
  server.addHook("onResponse", (request, reply, done) => {
    const status = reply.statusCode;
    const isQuiet = request.routeOptions.config.quiet || request.url.startsWith("/trpc/protected?");
    const level = status < 400 && isQuiet ? "debug" : "info";
    if (log.isLevelEnabled(level)) {
      const line = {
        request_id: request.id,
        method: request.method,
        path: request.url.split("?", 1)[0]?.slice(0, 200),
        status,
        code: reply.errorCode,
        ms: Math.round(reply.elapsedTime * 10) / 10,
        address: clientAddress(request, config.trustedProxies),
      };
      log[level](line, "request");
    }
    done();
  });
}
