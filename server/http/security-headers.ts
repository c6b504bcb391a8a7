import type { FastifyInstance } from "fastify";
import helmet from "helmet";
import { isHttps } from "../auth/cookies.ts";
import type { Config } from "../config.ts";

/** The few that matter on a reply that is no page. Each one costs /protected some speed. */
export function apiHeaders({ publicUrl }: Config): Record<string, string> {
  return {
    "cache-control": "no-store",
    "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    ...(isHttps(publicUrl) && { "strict-transport-security": "max-age=31536000" }),
  };
}

export function sendApiHeaders(scope: FastifyInstance, config: Config): void {
  const headers = apiHeaders(config);
  scope.addHook("onRequest", (request, reply, done) => {
    reply.headers(headers).header("x-request-id", request.id);
    done();
  });
}

/** Replaces those with the full set, in a scope that serves pages. */
export function pageHeaders(scope: FastifyInstance): void {
  const setHeaders = helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        "default-src": ["'self'"],
        "base-uri": ["'self'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "script-src": ["'self'"],
        // Mantine and Swagger UI write their themes into style elements.
        "style-src": ["'self'", "'unsafe-inline'"],
      },
    },
    referrerPolicy: { policy: "same-origin" },
    strictTransportSecurity: false,
    xFrameOptions: { action: "deny" },
  });
  scope.addHook("onRequest", (request, reply, done) => {
    reply.removeHeader("content-security-policy");
    setHeaders(request.raw, reply.raw, () => done());
  });
}
