import { isTRPCClientError } from "@trpc/client";
import type { ErrorCode, FieldMessages } from "../../shared/errors.ts";
import { GatehouseError } from "../sdk/index.ts";
import type { AppRouter } from "./router-types.ts";

export interface Failure {
  /** `unreachable` means that no answer came from the server itself. */
  code: ErrorCode | "unreachable";
  message: string;
  fields: FieldMessages;
  retryAfterSeconds?: number;
}

const UNREACHABLE: Failure = {
  code: "unreachable",
  message: "Cannot reach the server. Check your connection and try again.",
  fields: {},
};

/** One shape for the errors of tRPC and of the client package. */
export function failureOf(error: unknown): Failure {
  if (error instanceof GatehouseError && error.code !== "unreachable") {
    const { code, message, fields, retryAfterSeconds } = error;
    return { code: code as ErrorCode, message, fields, retryAfterSeconds };
  }
  if (!isTRPCClientError<AppRouter>(error)) return UNREACHABLE;
  const { data, message, cause } = error;
  if (!data?.reason) return failureOf(cause);
  return {
    code: data.reason,
    message,
    fields: data.fields ?? {},
    retryAfterSeconds: data.retry_after,
  };
}
