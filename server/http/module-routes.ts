import type { FastifyInstance } from "fastify";
import { LIMITS } from "../../shared/limits.ts";
import { countByAddress } from "../trpc/allowances.ts";
import type { PlainRoute } from "../trpc/plain-route.ts";
import { bodyText } from "./body.ts";
import type { ContextFactory } from "./context.ts";

declare module "fastify" {
  interface FastifyContextConfig {
    /** Read by @fastify/cors. */
    cors?: false;
  }
}

const OPEN_TO_ALL = {
  "access-control-allow-origin": "*",
  "access-control-expose-headers": "Retry-After, WWW-Authenticate",
};
const PREFLIGHT = {
  ...OPEN_TO_ALL,
  // The wildcard does not cover Authorization.
  "access-control-allow-headers": "*, Authorization",
  "access-control-max-age": "600",
};

export function moduleRoutes(
  server: FastifyInstance,
  routes: PlainRoute[],
  createContext: ContextFactory,
): void {
  for (const { methods, path, isOpenToAllOrigins, unlimited, handle } of routes) {
    // CORS_ORIGINS has no say here: its origins would be let in with cookies.
    const config = { cors: false } as const;
    if (isOpenToAllOrigins)
      server.options(path, { config }, (_request, reply) =>
        reply.code(204).headers(PREFLIGHT).send(),
      );

    server.route<{ Params: Record<string, string>; Body: Buffer | undefined }>({
      method: methods,
      url: path,
      config,
      // A HEAD would have a GET's effects, such as spending a ticket.
      exposeHeadRoute: false,
      bodyLimit: LIMITS.signInBodyBytes,
      async handler(request, reply) {
        const { method, params, url, body: bytes, headers } = request;
        if (isOpenToAllOrigins) reply.headers(OPEN_TO_ALL);
        const ctx = createContext(request, reply);
        if (!unlimited) await countByAddress(ctx);
        const query = new URLSearchParams(url.replace(/^[^?]*/, ""));
        const body = bytes?.length ? bodyText(bytes, headers["content-type"]) : "";
        const answer = await handle(ctx, { method, params, query, body });
        return reply
          .code(answer.status ?? 200)
          .headers(answer.headers ?? {})
          .send(answer.body);
      },
    });
  }
}
