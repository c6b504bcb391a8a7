import type { TRPCDefaultErrorShape, TRPCMiddlewareFunction } from "@trpc/server";
import { type ErrorCode, GatehouseError } from "../../shared/errors.ts";
import type { Claims } from "./claims.ts";
import { errorHeaders, type RequestHeaders } from "./headers.ts";
import type { Verifier } from "./verifier.ts";

type Guard = TRPCMiddlewareFunction<
  { headers: RequestHeaders | Headers },
  unknown,
  object,
  { claims: Readonly<Claims> },
  unknown
>;

/** tRPC middleware: reads `ctx.headers`, and sets `ctx.claims`. Any one of the roles is enough. */
export function trpcGuard(verifier: Verifier, ...roles: string[]): Guard {
  return async ({ ctx, next }) => {
    const claims = await verifier.authenticate(ctx.headers, ...roles).catch(asTrpcError);
    return next({ ctx: { claims } });
  };
}

async function asTrpcError(cause: unknown): Promise<never> {
  if (!(cause instanceof GatehouseError)) throw cause;
  // Imported here, so that a service without tRPC never loads it.
  const { TRPCError } = await import("@trpc/server");
  const codes = { 401: "UNAUTHORIZED", 403: "FORBIDDEN" } as const;
  const code = codes[cause.status as 401 | 403] ?? "SERVICE_UNAVAILABLE";
  throw new TRPCError({ code, message: cause.message, cause });
}

interface ShapeWithReason extends TRPCDefaultErrorShape {
  data: TRPCDefaultErrorShape["data"] & { reason?: ErrorCode };
}

/** An `errorFormatter` that gives a refusal its `data.reason`, as Gatehouse does. */
export function trpcErrorFormatter(failure: {
  shape: TRPCDefaultErrorShape;
  error: Error;
}): ShapeWithReason {
  const { shape, error } = failure;
  if (!(error.cause instanceof GatehouseError)) return shape;
  return { ...shape, data: { ...shape.data, stack: undefined, reason: error.cause.code } };
}

/** A `responseMeta` that gives a refusal its `WWW-Authenticate` or `Retry-After`. */
export function trpcResponseMeta({ errors }: { errors: Error[] }): { headers: Headers } {
  const refusal = errors.map(({ cause }) => cause).find((cause) => cause instanceof GatehouseError);
  return { headers: new Headers(refusal ? errorHeaders(refusal) : {}) };
}
