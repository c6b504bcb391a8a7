// biome-ignore lint/suspicious/noTsIgnore: the import fails only where tRPC is not installed.
/** @ts-ignore In this form the comment reaches the declarations, which then compile without tRPC. */
import type { TRPCDefaultErrorShape, TRPCMiddlewareFunction } from "@trpc/server";
import { type ErrorCode, GatehouseError } from "../../shared/errors.ts";
import type { Authenticator } from "./authenticator.ts";
import type { Claims } from "./claims.ts";
import { errorHeaders, type RequestHeaders } from "./headers.ts";

type Guard = TRPCMiddlewareFunction<
  { headers: RequestHeaders | Headers },
  unknown,
  object,
  { claims: Readonly<Claims> },
  unknown
>;

/** tRPC middleware: reads `ctx.headers`, and sets `ctx.claims`. Any one of the roles is enough. */
export function trpcGuard(verifier: Authenticator, ...roles: string[]): Guard {
  return async ({ ctx, next }) => {
    const claims = await verifier.authenticate(ctx.headers, ...roles).catch(asTrpcError);
    return next({ ctx: { claims } });
  };
}

async function asTrpcError(cause: unknown): Promise<never> {
  if (!(cause instanceof GatehouseError)) throw cause;
  const codes = { 401: "UNAUTHORIZED", 403: "FORBIDDEN" } as const;
  const code = codes[cause.status as 401 | 403] ?? "SERVICE_UNAVAILABLE";
  const { TRPCError } = await loadTrpc();
  throw new TRPCError({ code, message: cause.publicMessage, cause });
}

/** Late, so that a service without tRPC never loads it. Bundlers let a `try` lack its module. */
async function loadTrpc(): Promise<typeof import("@trpc/server")> {
  try {
    return await import("@trpc/server");
  } catch (cause) {
    throw new Error("trpcGuard needs @trpc/server, which is not installed.", { cause });
  }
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
  const { publicMessage: message, code: reason } = error.cause;
  return { ...shape, message, data: { ...shape.data, stack: undefined, reason } };
}

/** A `responseMeta` that gives a refusal its `WWW-Authenticate` or `Retry-After`. */
export function trpcResponseMeta({ errors }: { errors: Error[] }): { headers: Headers } {
  const refusal = errors.map(({ cause }) => cause).find((cause) => cause instanceof GatehouseError);
  return { headers: new Headers(refusal ? errorHeaders(refusal) : {}) };
}
