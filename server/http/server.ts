import { randomUUID } from "node:crypto";
import cors from "@fastify/cors";
import Fastify, { type FastifyInstance } from "fastify";
import { LIMITS } from "../../shared/limits.ts";
import type { Services } from "../auth/call.ts";
import { createAppRouter } from "../routers/root.ts";
import { SECOND } from "../runtime/clock.ts";
import { contextFactory } from "./context.ts";
import { answerBrokenRequest, sendError } from "./errors.ts";
import { healthRoutes } from "./health.ts";
import { openApiDocument } from "./openapi/document.ts";
import { operationsOf } from "./operations.ts";
import { pageRoutes } from "./pages.ts";
import { protectedRoute } from "./protected.ts";
import { logRequests } from "./request-log.ts";
import { restRoutes } from "./rest.ts";
import { apiHeaders, pageHeaders } from "./security-headers.ts";
import { trpcRoute } from "./trpc.ts";
import { trustRoutes } from "./trust.ts";

export async function createServer(services: Services): Promise<FastifyInstance> {
  const { config, log } = services;
  const requestTimeout = config.requestTimeoutSeconds * SECOND;
  const server = Fastify({
    bodyLimit: LIMITS.bodyBytes,
    genReqId: () => randomUUID(),
    requestTimeout,
    http: { requestTimeout, connectionsCheckingInterval: SECOND },
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 4096 },
    // A request that arrives on an open connection during shutdown is served, not refused.
    return503OnClosing: false,
    clientErrorHandler: answerBrokenRequest,
    frameworkErrors: (error, _request, reply) => void sendError(log, reply, error),
  });

  server.decorateReply("errorCode", undefined);
  server.setErrorHandler((error, _request, reply) => sendError(log, reply, error));
  // The adapters decode bodies themselves: Fastify's parser takes neither UTF-16 nor an empty body.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser("*", { parseAs: "buffer" }, (_request, bytes, done) =>
    done(null, bytes),
  );

  logRequests(server, services);
  apiHeaders(server, config);
  if (config.corsOrigins.length > 0) {
    await server.register(cors, {
      origin: config.corsOrigins,
      credentials: true,
      methods: ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"],
      exposedHeaders: ["Retry-After", "WWW-Authenticate", "X-Request-Id"],
      maxAge: 600,
      strictPreflight: false,
    });
  }

  const appRouter = createAppRouter(config);
  const operations = operationsOf(appRouter);
  const createContext = contextFactory(services);
  if (config.metricsToken) {
    const { metricsRoute } = await import("./metrics.ts");
    metricsRoute(server, services, operations, config.metricsToken);
  }
  protectedRoute(server, services);
  healthRoutes(server, services);
  trustRoutes(server, services);
  restRoutes(server, operations, createContext);
  trpcRoute(server, appRouter, operations, createContext);
  let document: string | undefined;
  server.get("/openapi.json", (_request, reply) => {
    document ??= JSON.stringify(openApiDocument(operations, config));
    return reply.type("application/json").send(document);
  });
  await server.register(async (scope) => {
    pageHeaders(scope);
    await pageRoutes(scope);
  });
  return server;
}
