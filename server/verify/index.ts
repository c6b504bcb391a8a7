// `@gatehouse-auth/verify`, and `gatehouse/verify`. It may load no database driver and no framework.
export { type ErrorCode, GatehouseError } from "../../shared/errors.ts";
export { type Claims, requireAnyRole } from "./claims.ts";
export { claimsOf, expressGuard, fastifyGuard, requestGuard } from "./guards.ts";
export type { VerifierOptions } from "./options.ts";
export { inOrganization } from "./organizations.ts";
export type { ProtectedResource, ResourceMetadata } from "./protected-resource.ts";
export { trpcErrorFormatter, trpcGuard, trpcResponseMeta } from "./trpc-guard.ts";
export { createVerifier, type Verifier } from "./verifier.ts";
