import { type AnyTRPCRouter, getTRPCErrorFromUnknown, type TRPCError } from "@trpc/server";
import { resolveResponse } from "@trpc/server/http";
import type { FastifyInstance } from "fastify";
import { GatehouseError } from "../../shared/errors.ts";
import { LIMITS } from "../../shared/limits.ts";
import type { Context } from "../trpc/context.ts";
import { publicError } from "../trpc/errors.ts";
import { bodyText, refuseDeepJson } from "./body.ts";
import type { ContextFactory } from "./context.ts";
import { noteFailure } from "./errors.ts";
import { callOperation, type Operation } from "./operations.ts";

/** The `protected` query as tRPC's clients send it: by itself, or in a batch of nothing else. */
const CHECK = /^\/trpc\/protected(?:$|(?:,protected)*\?batch=1(?:&input=%7B%7D)?$)/;

export function trpcRoute(
  server: FastifyInstance,
  router: AnyTRPCRouter,
  operations: Operation[],
  createContext: ContextFactory,
): void {
  const bodyLimits = new Map(operations.map(({ name, bodyBytes }) => [name, bodyBytes]));

  const check = operations.find(({ name }) => name === "protected");

  /** tRPC's handler wants a web Request and gives a Response, which cost several times the call. */
  async function answerCheck(operation: Operation, ctx: Context, url: string): Promise<string> {
    const call = async (): Promise<object> => ({
      result: { data: await callOperation(operation, ctx) },
    });
    return JSON.stringify(
      await (url.includes("?") ? Promise.all(url.split(",").map(call)) : call()),
    );
  }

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

  // tRPC's own Fastify adapter pipes each reply through web streams, which costs more than the call.
  server.route<{ Params: { "*": string }; Body: Buffer | undefined }>({
    method: ["GET", "POST"],
    url: "/trpc/*",
    async handler(request, reply) {
      const { method, url, params, body } = request;
      const contentType = request.headers["content-type"];
      const ctx = createContext(request, reply);
      let error: TRPCError | null = null;
      if (check && method === "GET" && isPlainCheck(url, contentType)) {
        try {
          const answer = await answerCheck(check, ctx, url);
          return reply.type("application/json").send(answer);
        } catch (refusal) {
          // Given an error, tRPC words it and calls nothing.
          error = getTRPCErrorFromUnknown(refusal);
        }
      }
      const response = await resolveResponse({
        router,
        path: params["*"],
        // With no other header, a client cannot ask for a stream, on which no cookie could be set.
        req: new Request(`http://localhost${url}`, {
          method,
          headers: contentType ? { "content-type": contentType } : undefined,
          body: body && readBatch(params["*"], body, contentType),
        }),
        error,
        maxBatchSize: LIMITS.batchSize,
        createContext: async () => ctx,
        onError: ({ error }) => noteFailure(ctx.log, reply, publicError(error)),
      });
      return reply
        .code(response.status)
        .type("application/json")
        .send(await response.text());
    },
  });
}

function isPlainCheck(url: string, contentType = "application/json"): boolean {
  const isJson = contentType === "application/json";
  return isJson && CHECK.test(url) && url.split(",").length <= LIMITS.batchSize;
}
