// The package's `gatehouse/verify`. Nothing that it imports may load a database driver or a framework.
export { type ErrorCode, GatehouseError } from "../../shared/errors.ts";
export { type Claims, requireAnyRole } from "./claims.ts";
export { claimsOf, expressGuard, fastifyGuard } from "./guards.ts";
export type { VerifierOptions } from "./options.ts";
export { trpcErrorFormatter, trpcGuard, trpcResponseMeta } from "./trpc-guard.ts";
export { createVerifier, type Verifier } from "./verifier.ts";
