import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import fastifyStatic from "@fastify/static";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { GatehouseError } from "../../shared/errors.ts";
import type { Config } from "../config.ts";
import { enabledFeatures } from "../features/enabled.ts";
import { packageRoot } from "../runtime/package-root.ts";
import { isPage } from "./page-list.ts";
import { pathOf } from "./path.ts";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

/** Serves the built client, and answers whatever no route took. */
export async function pageRoutes(scope: FastifyInstance, config: Config): Promise<void> {
  const features = enabledFeatures(config);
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
      if (!existsSync(root)) {
        throw new GatehouseError("not_found", {
          message: "The UI is not built. Run `npm run build`.",
        });
      }
      return isPage(path, features)
        ? reply.sendFile("index.html", { maxAge: 0 })
        : drawNotFound(reply, root);
    }
    const allowed = METHODS.filter((method) => scope.findRoute({ method, url: path }));
    if (allowed.length === 0 || path.startsWith("/assets/")) {
      throw new GatehouseError("not_found", { message: "No such route." });
    }
    reply.header("allow", allowed.join(", "));
    throw new GatehouseError("method_not_allowed");
  });
}

/**
 * A proxy takes any 2xx for a yes, so a mistyped path in its check must never get one. That rules
 * out `sendFile`, whose status a visitor's `Range` or `If-None-Match` has a say in.
 */
async function drawNotFound(reply: FastifyReply, root: string): Promise<FastifyReply> {
  const page = await readFile(join(root, "index.html"));
  reply.errorCode = "not_found";
  return reply.code(404).type("text/html; charset=utf-8").send(page);
}

/** Outside the API a browser is always sent the client, which has its own "Page not found". */
function asksForPage({ method, headers }: FastifyRequest, path: string): boolean {
  if (method !== "GET" && method !== "HEAD") return false;
  if (/^\/(api|trpc|assets|metrics|\.well-known)(\/|$)/.test(path)) return false;
  return /^\/(login\/?)?$/.test(path) || Boolean(headers.accept?.includes("text/html"));
}
