import { randomUUID } from "node:crypto";
import Fastify, { type FastifyInstance } from "fastify";
import { LIMITS } from "../../shared/limits.ts";
import type { Services } from "../auth/call.ts";
import type { ModuleSet } from "../module.ts";
import { createAppRouter } from "../routers/root.ts";
import { SECOND } from "../runtime/clock.ts";
import { appearanceRoutes } from "./appearance.ts";
import { refuseOutside, stripBasePath } from "./base-path.ts";
import { answerBrokenRequest } from "./broken-requests.ts";
import { contextFactory } from "./context.ts";
import { sendError } from "./errors.ts";
import { healthRoutes } from "./health.ts";
import { moduleChecks } from "./module-checks.ts";
import { moduleRoutes } from "./module-routes.ts";
import { openApiDocument } from "./openapi/document.ts";
import { operationsOf } from "./operations.ts";
import { pageRoutes } from "./pages.ts";
import { restoreParsedBodies } from "./parsed-body.ts";
import { protectedRoute } from "./protected.ts";
import { logRequest, logRequests } from "./request-log.ts";
import { restRoutes } from "./rest.ts";
import { pageHeaders, sendApiHeaders } from "./security-headers.ts";
import { type RequestCounter, takeShortcuts } from "./shortcuts.ts";
import { refuseStrayChecks } from "./stray-checks.ts";
import { trpcRoute } from "./trpc.ts";
import { trustRoutes } from "./trust.ts";

export async function createServer(
  services: Services,
  modules: ModuleSet,
  ui?: string | URL,
): Promise<FastifyInstance> {
  const { config } = services;
  const server = await createBareServer(services);
  const appRouter = createAppRouter(modules.enabled);
  const operations = operationsOf(appRouter);
  const createContext = contextFactory(services, modules);

  let count: RequestCounter | undefined;
  if (config.metricsToken) {
    const { metricsRoute } = await import("./metrics.ts");
    count = metricsRoute(server, services, operations, config.metricsToken);
  }
  const checks = modules.enabled.flatMap(([, module]) => module.proxyChecks ?? []);
  const shortcuts = [
    protectedRoute(server, services),
    ...moduleChecks(server, services, checks, createContext),
  ];
  takeShortcuts(server, services, shortcuts, count);

  await server.register(async (api) => {
    logRequests(api, services);
    sendApiHeaders(api, config);
    refuseStrayChecks(api, operations);
    if (config.basePath) refuseOutside(api, config.basePath);
    healthRoutes(api, services);
    trustRoutes(api, services);
    appearanceRoutes(api, config);
    restRoutes(api, operations, createContext);
    moduleRoutes(
      api,
      modules.enabled.flatMap(([, module]) => module.routes ?? []),
      createContext,
    );
    trpcRoute(api, appRouter, operations, createContext);

    let document: string | undefined;
    api.get("/openapi.json", (_request, reply) => {
      document ??= JSON.stringify(openApiDocument(operations, config));
      return reply.type("application/json").send(document);
    });

    await api.register(async (pages) => {
      pageHeaders(pages);
      await pageRoutes(pages, { config, modules: modules.enabled, ui });
    });
  });
  return server;
}

/** Limits, errors, bodies and CORS: what holds for every route. */
async function createBareServer(services: Services): Promise<FastifyInstance> {
  const { config, log } = services;
  const requestTimeout = config.requestTimeoutSeconds * SECOND;
  const server = Fastify({
    bodyLimit: LIMITS.bodyBytes,
    rewriteUrl: config.basePath ? stripBasePath(config.basePath) : undefined,
    genReqId: () => randomUUID(),
    requestTimeout,
    http: { requestTimeout, connectionsCheckingInterval: SECOND },
    // Procedures check their own input. Fastify would otherwise load its compilers at every start.
    schemaController: {
      compilersFactory: { buildValidator: noSchemas, buildSerializer: noSchemas },
    },
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 4096 },
    // A request that arrives on an open connection during shutdown is served, not refused.
    return503OnClosing: false,
    clientErrorHandler: (error, socket) => answerBrokenRequest(log, error, socket),
    frameworkErrors: (error, request, reply) => {
      sendError(log, reply, error);
      logRequest(services, request, reply, false);
    },
  });

  server.decorateReply("errorCode", undefined);
  server.setErrorHandler((error, _request, reply) => sendError(log, reply, error));
  restoreParsedBodies(server);
  // The adapters decode bodies themselves: Fastify's parser takes neither UTF-16 nor an empty body.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser("*", { parseAs: "buffer" }, (_request, bytes, done) =>
    done(null, bytes),
  );

  if (config.corsOrigins.length > 0) {
    await server.register(import("@fastify/cors"), {
      origin: config.corsOrigins,
      credentials: true,
      methods: ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"],
      exposedHeaders: ["Retry-After", "WWW-Authenticate", "X-Request-Id"],
      maxAge: 600,
      strictPreflight: false,
    });
  }
  return server;
}

function noSchemas(): never {
  throw new Error("No route here may have a Fastify schema. Declare a procedure instead.");
}
