import type { FastifyReply } from "fastify";
import { type CoreErrorCode, errorBody, GatehouseError } from "../../shared/errors.ts";
import type { Logger } from "../runtime/logger.ts";
import { errorShape, publicError } from "../trpc/errors.ts";
import { errorHeaders } from "../verify/headers.ts";

declare module "fastify" {
  interface FastifyReply {
    /** The code of the error that was sent, for the request's log line. */
    errorCode: string | undefined;
  }
}

/** What Fastify and its plugins refuse before a route is reached, by their status. */
const REFUSALS: Record<number, CoreErrorCode> = {
  400: "invalid_input",
  403: "not_found",
  404: "not_found",
  412: "invalid_input",
  413: "too_large",
  414: "not_found",
  415: "unsupported_media_type",
  416: "invalid_input",
};

/** Sets an error's headers, and logs the half of it that the caller does not see. */
export function noteFailure(log: Logger, reply: FastifyReply, error: GatehouseError): void {
  reply.errorCode = error.code;
  reply.headers(errorHeaders(error));
  if (error.status >= 500 && error.cause) {
    log.error({ request_id: reply.request.id, err: error.cause }, error.message);
  }
}

export function sendError(log: Logger, reply: FastifyReply, thrown: unknown): FastifyReply {
  const error = failureOf(reply, thrown);
  const { id, url } = reply.request;
  noteFailure(log, reply, error);
  const body = url.startsWith("/trpc/") ? { error: errorShape(error, id) } : errorBody(error, id);
  return reply
    .code(error.status)
    .type("application/json")
    .header("cache-control", "no-store")
    .send(body);
}

export function failureOf(reply: FastifyReply, thrown: unknown): GatehouseError {
  return refusalOf(reply, thrown) ?? publicError(thrown);
}

function refusalOf(reply: FastifyReply, thrown: unknown): GatehouseError | undefined {
  const code =
    thrown instanceof Error && "statusCode" in thrown && REFUSALS[Number(thrown.statusCode)];
  if (!code) return undefined;
  if (code !== "too_large") return new GatehouseError(code);
  const kibibytes = reply.request.routeOptions.bodyLimit / 1024;
  return new GatehouseError(code, { message: `The body is larger than ${kibibytes} KiB.` });
}
