import type { FastifyReply, FastifyRequest } from "fastify";
import type { Services } from "../auth/call.ts";
import type { ModuleSet } from "../module.ts";
import type { Context } from "../trpc/context.ts";
import { createRateLimit } from "../trpc/rate-limit.ts";
import { clientAddress, watchForProxy } from "./client-address.ts";

export type ContextFactory = (request: FastifyRequest, reply: FastifyReply) => Context;

export function contextFactory(
  services: Services,
  { models, enabled, features, exportUser }: ModuleSet,
): ContextFactory {
  const rateLimit = createRateLimit(services.config.rateLimit);
  const moduleFacts = Object.fromEntries(
    enabled
      .filter(([name, { describe }]) => describe || !features.includes(name))
      .map(([name, { describe }]) => [name, describe?.(services.config) ?? {}]),
  );
  const noteProxy = watchForProxy(services);

  return (request, reply) => {
    noteProxy(request);
    return {
      models,
      moduleNames: features,
      moduleFacts,
      exportModules: exportUser,
      rateLimit,
      requestId: request.id,
      headers: request.headers,
      address: clientAddress(request, services.config.trustedProxies),
      userAgent: request.headers["user-agent"],
      acceptLanguage: request.headers["accept-language"],
      setHeader: (name, value) => void reply.header(name, value),
      // Last, because V8 is slow to add properties to an object that began as a copy.
      ...services,
    };
  };
}
