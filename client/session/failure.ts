import { isTRPCClientError } from "@trpc/client";
import type { ErrorCode, FieldMessages } from "../../shared/errors.ts";
import type { AppRouter } from "./router-types.ts";

export interface Failure {
  /** `unreachable` means that no answer came from the server itself. */
  code: ErrorCode | "unreachable";
  message: string;
  fields: FieldMessages;
  retryAfterSeconds?: number;
}

export function failureOf(error: unknown): Failure {
  const data = isTRPCClientError<AppRouter>(error) ? error.data : undefined;
  if (!data?.reason) {
    const message = "Cannot reach the server. Check your connection and try again.";
    return { code: "unreachable", message, fields: {} };
  }
  return {
    code: data.reason,
    message: (error as Error).message,
    fields: data.fields ?? {},
    retryAfterSeconds: data.retry_after,
  };
}

/** How long to wait before trying again: what the server asks, else longer each time. */
export function backOffMs(error: unknown, failures: number): number {
  const doubling = Math.min(30_000, 500 * 2 ** failures) * (1 + Math.random() / 4);
  return Math.max(doubling, (failureOf(error).retryAfterSeconds ?? 0) * 1000);
}
