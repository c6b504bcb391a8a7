import type { IncomingMessage } from "node:http";
import type { FastifyInstance } from "fastify";
import { GatehouseError } from "../../shared/errors.ts";
import { pathOf } from "./path.ts";

/** No route has this path, so a request that is sent here is answered by `refuseOutside` alone. */
const OUTSIDE = "/.outside";
/** A container's probes need not know the path. */
const PROBES = ["/health", "/ready"];

/** The URL as the routes know it, or undefined if it does not lie under the base path. */
export function underBasePath(basePath: string, url: string): string | undefined {
  // RFC 8414 section 3.1 puts an issuer's path after the well-known name.
  const [, wellKnown, after] = /^(\/\.well-known\/[\w-]+)(\/[^?]*)/.exec(url) ?? [];
  if (after === basePath) return wellKnown;
  if (!url.startsWith(basePath)) return undefined;
  const rest = url.slice(basePath.length);
  if (rest.startsWith("/")) return rest;
  return rest === "" || rest.startsWith("?") ? `/${rest}` : undefined;
}

/** For Fastify's `rewriteUrl`, so that no route has to know where Gatehouse is served. */
export function stripBasePath(basePath: string): (request: IncomingMessage) => string {
  return ({ url = "/" }) =>
    underBasePath(basePath, url) ?? (PROBES.includes(pathOf({ url })) ? url : OUTSIDE);
}

export function refuseOutside(scope: FastifyInstance, basePath: string): void {
  scope.all(OUTSIDE, () => {
    const message = `Gatehouse is served under ${basePath}/. A proxy must pass that part of the path on.`;
    throw new GatehouseError("not_found", { message });
  });
}
