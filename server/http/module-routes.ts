import type {
  FastifyInstance,
  FastifyReply,
  FastifyRequest,
  onRequestHookHandler,
  RouteOptions,
} from "fastify";
import { GatehouseError } from "../../shared/errors.ts";
import { LIMITS } from "../../shared/limits.ts";
import { countByAddress } from "../trpc/allowances.ts";
import type { PlainReply, PlainRoute } from "../trpc/plain-route.ts";
import { bodyText } from "./body.ts";
import type { ContextFactory } from "./context.ts";
import { failureOf, noteFailure } from "./errors.ts";
import { methodsAt } from "./pages.ts";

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

const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

export function moduleRoutes(
  server: FastifyInstance,
  routes: PlainRoute[],
  createContext: ContextFactory,
): void {
  for (const route of routes) {
    const { methods, path, isOpenToAllOrigins, unlimited, handle } = route;
    const options = optionsOf(route, createContext);
    if (isOpenToAllOrigins)
      server.options(path, { config: options.config }, (_request, reply) =>
        reply.code(204).headers(PREFLIGHT).send(),
      );

    server.route<{ Params: Record<string, string>; Body: Buffer | undefined }>({
      ...options,
      method: methods,
      async handler(request, reply) {
        const { method, params, url, body: bytes, headers } = request;
        const ctx = createContext(request, reply);
        if (!unlimited) await countByAddress(ctx);
        const query = new URLSearchParams(url.replace(/^[^?]*/, ""));
        const body = bytes?.length ? bodyText(bytes, headers["content-type"]) : "";
        return send(reply, await handle(ctx, { method, params, query, body }));
      },
    });
  }

  for (const route of routes.filter(({ onError }) => onError)) {
    const allowed = methodsAt(server, route.path).join(", ");
    server.route({
      ...optionsOf(route, createContext),
      method: METHODS.filter((method) => !server.hasRoute({ method, url: route.path })),
      async handler(_request, reply) {
        reply.header("allow", allowed);
        throw new GatehouseError("method_not_allowed");
      },
    });
  }
}

function optionsOf(
  { path, isOpenToAllOrigins, onError }: PlainRoute,
  createContext: ContextFactory,
): Pick<RouteOptions, "url" | "config" | "exposeHeadRoute" | "bodyLimit"> {
  async function errorHandler(
    thrown: unknown,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<unknown> {
    const [ctx, error] = [createContext(request, reply), failureOf(reply, thrown)];
    noteFailure(ctx.log, reply, error);
    return send(reply, { status: error.status, ...(await onError?.(ctx, error)) });
  }
  const openUp: onRequestHookHandler = (_request, reply, done) => {
    reply.headers(OPEN_TO_ALL);
    done();
  };
  return {
    url: path,
    // CORS_ORIGINS has no say here: its origins would be let in with cookies.
    config: { cors: false },
    // A HEAD would have a GET's effects, such as spending a ticket.
    exposeHeadRoute: false,
    bodyLimit: LIMITS.signInBodyBytes,
    ...(isOpenToAllOrigins && { onRequest: openUp }),
    ...(onError && { errorHandler }),
  };
}

function send(reply: FastifyReply, { status = 200, headers = {}, body }: PlainReply): FastifyReply {
  return reply.code(status).headers(headers).send(body);
}
