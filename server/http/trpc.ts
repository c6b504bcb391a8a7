import type { AnyTRPCRouter } from "@trpc/server";
import { fastifyRequestHandler } from "@trpc/server/adapters/fastify";
import type { FastifyInstance } from "fastify";
import { GatehouseError } from "../../shared/errors.ts";
import { LIMITS } from "../../shared/limits.ts";
import { publicError } from "../trpc/errors.ts";
import { bodyText, refuseDeepJson } from "./body.ts";
import type { ContextFactory } from "./context.ts";
import { noteFailure } from "./errors.ts";
import type { Operation } from "./operations.ts";

export function trpcRoute(
  server: FastifyInstance,
  router: AnyTRPCRouter,
  operations: Operation[],
  createContext: ContextFactory,
): void {
  const bodyLimits = new Map(operations.map(({ name, bodyBytes }) => [name, bodyBytes]));

  /** By the strictest of its calls, so that a sign-in gains nothing from the company of another. */
  function readBatch(path: string, bytes: Buffer, contentType: string | undefined): string {
    const limits = path
      .split(",", LIMITS.batchSize)
      .map((name) => bodyLimits.get(name) ?? LIMITS.signInBodyBytes);
    const limit = Math.min(...limits) * limits.length;
    if (bytes.length > limit) throw new GatehouseError("too_large");
    const text = bodyText(bytes, contentType);
    refuseDeepJson(text);
    return text;
  }

  server.route<{ Params: { "*": string }; Body: Buffer | string | undefined }>({
    method: ["GET", "POST"],
    url: "/trpc/*",
    async handler(request, reply) {
      const path = request.params["*"];
      if (Buffer.isBuffer(request.body)) {
        request.body = readBatch(path, request.body, request.headers["content-type"]);
      }
      const ctx = createContext(request, reply);
      await fastifyRequestHandler({
        router,
        req: request,
        res: reply,
        path,
        maxBatchSize: LIMITS.batchSize,
        createContext: () => ctx,
        onError: ({ error }) => noteFailure(ctx.log, reply, publicError(error)),
      });
    },
  });
}
