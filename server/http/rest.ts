import type { FastifyInstance, FastifyRequest } from "fastify";
import { readBody } from "./body.ts";
import { createCoercer, type Values } from "./coerce.ts";
import type { ContextFactory } from "./context.ts";
import {
  callOperation,
  endpointsOf,
  inputSchemaOf,
  type Operation,
  successStatus,
} from "./operations.ts";

type RestRequest = FastifyRequest<{
  Params: Values;
  Querystring: Values;
  Body: Buffer | undefined;
}>;

/** Gives each procedure that has `meta.rest` a real route, which calls it guard and all. */
export function restRoutes(
  server: FastifyInstance,
  operations: Operation[],
  createContext: ContextFactory,
): void {
  for (const operation of operations) {
    const { bodyBytes, meta } = operation;
    const readInput = inputReader(operation);
    const status = successStatus(operation);

    for (const { method, url } of endpointsOf(operation)) {
      server.route({
        method,
        url,
        bodyLimit: bodyBytes,
        async handler(request: RestRequest, reply) {
          const ctx = createContext(request, reply);
          const result = await callOperation(operation, ctx, () => readInput(request));
          return reply
            .code(result === undefined ? (meta.rest?.emptyStatus ?? status) : status)
            .send(result);
        },
      });
    }
  }
}

/** A read takes its input from the query string, and a write from the body. The path outranks both. */
function inputReader(operation: Operation): (request: RestRequest) => Values {
  // At the first request, since a JSON Schema for every procedure slows the start.
  let coercer: ((values: Values) => Values) | undefined;
  function coerce(values: Values): Values {
    coercer ??= createCoercer(inputSchemaOf(operation));
    return coercer(values);
  }
  if (operation.meta.rest?.method === "GET") {
    return ({ query, params }) => {
      const filled = Object.entries(query).filter(([, value]) => value !== "");
      return coerce({ ...Object.fromEntries(filled), ...params });
    };
  }
  return ({ body, headers, params }) => {
    const { values, isForm } = readBody(body, headers["content-type"]);
    return { ...(isForm ? coerce(values) : values), ...coerce(params) };
  };
}
