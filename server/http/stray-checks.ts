import { unescape as percentDecode } from "node:querystring";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { GatehouseError } from "../../shared/errors.ts";
import { endpointsOf, type Operation } from "./operations.ts";
import { pathOf } from "./path.ts";
import { asksAboutWrite, METHOD_HEADERS, URL_HEADERS } from "./proxy-check.ts";

/** A proxy whose check lands on a route that is open to all would let everyone in, so that gets a 404. */
export function refuseStrayChecks(scope: FastifyInstance, operations: Operation[]): void {
  const needsToken = new Set(
    operations
      .filter(({ meta }) => meta.token === "required")
      .flatMap((operation) => [
        `/trpc/${operation.name}`,
        ...endpointsOf(operation).flatMap(({ method, url }) => (method === "GET" ? url : [])),
      ]),
  );

  scope.addHook("onRequest", (request, _reply, done) => {
    if (!isCheck(request)) return done();
    if (needsToken.has(request.routeOptions.url ?? "") || needsToken.has(pathOf(request)))
      return done();
    const message = "This looks like a proxy's check. Those go to a path such as /protected.";
    done(new GatehouseError("not_found", { message }));
  });
}

/** Some proxies put these headers on all that they pass on. A check's describe some other request. */
function isCheck(request: FastifyRequest): boolean {
  const { method, headers } = request;
  if (method !== "GET" && method !== "HEAD") return false;
  const namesMethod = METHOD_HEADERS.some((name) => headers[name]);
  // Gateways that only rewrite a path send `X-Original-URL` by itself.
  if (!namesMethod && !headers["x-original-uri"]) return false;

  const urls = URL_HEADERS.flatMap((name) => headers[name] ?? []);
  const describesItself =
    urls.length > 0 && urls.every((url) => leadsTo(url, pathOf({ url: request.originalUrl })));
  return !describesItself || asksAboutWrite(headers);
}

/** A proxy may have taken a prefix off the path, or escaped it differently. */
function leadsTo(url: string, path: string): boolean {
  const original = percentDecode(pathOf({ url }).replace(/^https?:\/\/[^/]*/, ""));
  return path === "/" ? original === "/" : original.endsWith(percentDecode(path));
}
