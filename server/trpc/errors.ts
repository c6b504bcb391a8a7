import { type TRPC_ERROR_CODE_KEY, TRPCError } from "@trpc/server";
import { type TRPC_ERROR_CODE_NUMBER, TRPC_ERROR_CODES_BY_KEY } from "@trpc/server/rpc";
import { ZodError } from "zod";
import {
  type CoreErrorCode,
  type ErrorCode,
  type FieldMessages,
  GatehouseError,
  type NextStep,
} from "../../shared/errors.ts";
import { invalidInput } from "../../shared/input.ts";

const TRPC_CODES: Record<number, TRPC_ERROR_CODE_KEY> = {
  400: "BAD_REQUEST",
  401: "UNAUTHORIZED",
  403: "FORBIDDEN",
  404: "NOT_FOUND",
  405: "METHOD_NOT_SUPPORTED",
  408: "TIMEOUT",
  409: "CONFLICT",
  413: "PAYLOAD_TOO_LARGE",
  415: "UNSUPPORTED_MEDIA_TYPE",
  429: "TOO_MANY_REQUESTS",
  503: "SERVICE_UNAVAILABLE",
};

/** What tRPC itself raises about a request, or a procedure raises in tRPC's terms. */
const REASONS: Partial<Record<TRPC_ERROR_CODE_KEY, CoreErrorCode>> = {
  BAD_REQUEST: "invalid_input",
  PARSE_ERROR: "invalid_input",
  FORBIDDEN: "forbidden",
  NOT_FOUND: "not_found",
  METHOD_NOT_SUPPORTED: "method_not_allowed",
  CONFLICT: "conflict",
  PAYLOAD_TOO_LARGE: "too_large",
  UNSUPPORTED_MEDIA_TYPE: "unsupported_media_type",
};

/** The half of any error that the caller may see. The other half is its `cause`. */
export function publicError(error: unknown): GatehouseError {
  if (error instanceof GatehouseError) return error;
  if (!(error instanceof TRPCError)) return new GatehouseError("internal", { cause: error });
  const { cause, code } = error;
  if (cause instanceof GatehouseError) return cause;

  const reason = REASONS[code];
  if (!reason) return new GatehouseError("internal", { cause: cause ?? error });
  if (cause instanceof ZodError) return invalidInput(cause);
  // A parser's message quotes the text around the fault, which may be a password.
  const message = cause instanceof SyntaxError ? "The input is not valid JSON." : error.message;
  return new GatehouseError(reason, { message });
}

export interface ErrorShape {
  message: string;
  code: TRPC_ERROR_CODE_NUMBER;
  data: Partial<NextStep> & {
    code: TRPC_ERROR_CODE_KEY;
    httpStatus: number;
    reason: ErrorCode;
    fields?: FieldMessages;
    retry_after?: number;
    request_id?: string;
  };
}

/** Replaces tRPC's own shape, which sends an unexpected error's message and stack to the client. */
export function errorShape(error: GatehouseError, requestId: string | undefined): ErrorShape {
  const code =
    TRPC_CODES[error.status] ?? (error.status < 500 ? "BAD_REQUEST" : "INTERNAL_SERVER_ERROR");
  return {
    message: error.publicMessage,
    code: TRPC_ERROR_CODES_BY_KEY[code],
    data: {
      code,
      httpStatus: error.status,
      reason: error.code,
      fields: error.fields,
      ...error.nextStep,
      retry_after: error.retryAfterSeconds,
      request_id: requestId,
    },
  };
}
