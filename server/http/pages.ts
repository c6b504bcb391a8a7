import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import fastifyStatic from "@fastify/static";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { GatehouseError } from "../../shared/errors.ts";
import type { Config } from "../config.ts";
import type { NamedModule } from "../module.ts";
import { packageRoot } from "../runtime/package-root.ts";
import { dressPage } from "./appearance.ts";
import { isPage } from "./page-list.ts";
import { pathOf } from "./path.ts";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

export interface PageOptions {
  config: Config;
  modules: NamedModule[];
  /** The folder of an app's own client. */
  ui: string | URL | undefined;
}

/** Serves the built client, and answers whatever no route took. */
export async function pageRoutes(
  scope: FastifyInstance,
  { config, modules, ui }: PageOptions,
): Promise<void> {
  const builtIn = join(packageRoot(), "dist", "client");
  const root = ui instanceof URL ? fileURLToPath(ui) : resolve(ui ?? builtIn);
  await scope.register(fastifyStatic, { root: builtIn, serve: false, preCompressed: true });

  // Not by `sendFile`, in whose status a visitor's `Range` or `If-None-Match` has a say. A proxy
  // takes any 2xx for a yes, so a mistyped path in its check must never get one.
  async function draw(reply: FastifyReply, path: string): Promise<FastifyReply> {
    if (!existsSync(path)) {
      const message = "The UI is not built. Run `npm run build`.";
      throw new GatehouseError("not_found", { message });
    }
    const html = await readFile(path, "utf8");
    return reply
      .type("text/html; charset=utf-8")
      .header("cache-control", "public, max-age=0")
      .send(dressPage(html, config));
  }

  scope.get<{ Params: { file: string } }>(
    "/assets/:file",
    { config: { quiet: true } },
    ({ params: { file } }, reply) => {
      // An app's own client has no Swagger UI.
      const folder = existsSync(join(root, "assets", file)) ? root : builtIn;
      // Their names change with their content.
      return reply.sendFile(file, join(folder, "assets"), { immutable: true, maxAge: "1y" });
    },
  );

  scope.get("/swagger", (_request, reply) => draw(reply, join(builtIn, "swagger.html")));

  scope.setNotFoundHandler((request, reply) => {
    const path = pathOf(request);
    if (asksForPage(request, path)) {
      if (!isPage(path, modules)) reply.code(404).errorCode = "not_found";
      return draw(reply, join(root, "index.html"));
    }
    const allowed = methodsAt(scope, path);
    if (allowed.length === 0 || path.startsWith("/assets/")) {
      throw new GatehouseError("not_found", { message: "No such route." });
    }
    reply.header("allow", allowed.join(", "));
    throw new GatehouseError("method_not_allowed");
  });
}

export function methodsAt(server: FastifyInstance, path: string): string[] {
  return METHODS.filter((method) => server.findRoute({ method, url: path }));
}

/** Outside the API a browser is always sent the client, which has its own "Page not found". */
function asksForPage({ method, headers }: FastifyRequest, path: string): boolean {
  if (method !== "GET" && method !== "HEAD") return false;
  if (/^\/(api|trpc|assets|metrics|\.well-known)(\/|$)/.test(path)) return false;
  return /^\/(login\/?)?$/.test(path) || Boolean(headers.accept?.includes("text/html"));
}
