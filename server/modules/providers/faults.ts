import { GatehouseError, z } from "../../index.ts";
import { failure } from "./errors.ts";

/** openid-client wraps what went wrong in one or two errors of its own. */
export function causesOf(error: unknown): unknown[] {
  return error instanceof Error && error.cause ? [error, ...causesOf(error.cause)] : [error];
}

const oauthError = z.object({ error: z.string() });
/** GitHub sends its errors with a 200, so they arrive as a malformed success. */
const errorInSuccess = z.object({ body: oauthError });

/** The causes may hold tokens, so only their messages and OAuth's error codes are kept. */
export function blameProvider(error: unknown): never {
  const causes = causesOf(error);
  const known = causes.find((cause) => cause instanceof GatehouseError);
  if (known) throw known;
  const words = causes.flatMap((cause) => [
    cause instanceof Error && !(cause instanceof SyntaxError) && cause.message,
    cause instanceof Response && `status ${cause.status}`,
    oauthError.safeParse(cause).data?.error,
    errorInSuccess.safeParse(cause).data?.body.error,
  ]);
  if (words.includes("access_denied")) throw failure("provider_refused");
  throw failure("provider_failed", words.filter(Boolean).join(": ").slice(0, 500));
}
