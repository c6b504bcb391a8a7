import { existsSync } from "node:fs";
import { join } from "node:path";
import fastifyStatic from "@fastify/static";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { GatehouseError } from "../../shared/errors.ts";
import { packageRoot } from "../runtime/package-root.ts";
import { pathOf } from "./path.ts";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

/** Serves the built client, and answers whatever no route took. */
export async function pageRoutes(scope: FastifyInstance): Promise<void> {
  const root = join(packageRoot(), "dist", "client");
  await scope.register(fastifyStatic, {
    root,
    serve: false,
    preCompressed: true,
  });

  scope.get<{ Params: { file: string } }>(
    "/assets/:file",
    { config: { quiet: true } },
    // Their names change with their content.
    (request, reply) =>
      reply.sendFile(request.params.file, join(root, "assets"), { immutable: true, maxAge: "1y" }),
  );

  scope.get("/swagger", (_request, reply) => reply.sendFile("swagger.html", { maxAge: 0 }));

  scope.setNotFoundHandler((request, reply) => {
    const path = pathOf(request);
    if (asksForPage(request, path)) {
      if (existsSync(root)) return reply.sendFile("index.html", { maxAge: 0 });
      throw new GatehouseError("not_found", {
        message: "The UI is not built. Run `npm run build`.",
      });
    }
    const allowed = METHODS.filter((method) => scope.findRoute({ method, url: path }));
    if (allowed.length === 0 || path.startsWith("/assets/")) {
      throw new GatehouseError("not_found", { message: "No such route." });
    }
    reply.header("allow", allowed.join(", "));
    throw new GatehouseError("method_not_allowed");
  });
}

/** The client has its own routes, so a browser gets the page for any path outside the API. */
function asksForPage({ method, headers }: FastifyRequest, path: string): boolean {
  if (method !== "GET" && method !== "HEAD") return false;
  if (/^\/(api|trpc|assets|metrics|\.well-known)(\/|$)/.test(path)) return false;
  return /^\/(login\/?)?$/.test(path) || Boolean(headers.accept?.includes("text/html"));
}
