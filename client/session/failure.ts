import { isTRPCClientError } from "@trpc/client";
import type { ErrorCode, FieldMessages } from "../../shared/errors.ts";
import { currentTexts } from "../language/current.ts";
import { explain } from "../language/explain.ts";
import { GatehouseError } from "../sdk/index.ts";
import type { AppRouter } from "./router-types.ts";

export interface Failure {
  /** `unreachable` means that no answer came from the server itself. */
  code: ErrorCode | "unreachable";
  message: string;
  fields: FieldMessages;
  retryAfterSeconds?: number;
  /** With `mfa_required` and `mfa_enrollment_required`: what the next step needs. */
  mfaToken?: string;
  factors?: string[];
}

/** The person backed out. A form or a button that meets this shows no error. */
export class Cancelled extends Error {}

const UNREACHABLE: Failure = { code: "unreachable", message: "", fields: {} };

/** One shape for the errors of tRPC and of the client package, in the page's language. */
export function failureOf(error: unknown): Failure {
  const failure = read(error);
  return { ...failure, ...explain(currentTexts(), failure.code, failure) };
}

function read(error: unknown): Failure {
  if (error instanceof GatehouseError && error.code !== "unreachable") {
    const { code, message, fields, retryAfterSeconds, mfaToken, factors } = error;
    return { code: code as ErrorCode, message, fields, retryAfterSeconds, mfaToken, factors };
  }
  if (!isTRPCClientError<AppRouter>(error)) return UNREACHABLE;
  const { data, message, cause } = error;
  if (!data?.reason) return read(cause);
  return {
    code: data.reason,
    message,
    fields: data.fields ?? {},
    retryAfterSeconds: data.retry_after,
    mfaToken: data.mfa_token,
    factors: data.factors,
  };
}
