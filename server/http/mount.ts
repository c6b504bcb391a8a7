import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import type { FastifyInstance } from "fastify";
import { type CoreErrorCode, errorBody, GatehouseError } from "../../shared/errors.ts";
import type { Config } from "../config.ts";
import type { ModuleSet } from "../module.ts";
import type { Logger } from "../runtime/logger.ts";
import { underBasePath } from "./base-path.ts";
import { DRAIN_MS } from "./lifecycle.ts";
import { isPage } from "./page-list.ts";
import { methodsAt } from "./pages.ts";
import { pathOf } from "./path.ts";

export type Handler = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: (error?: Error) => void,
) => void;

/** Lets another server hand its requests to this one. `drain` waits for those in progress. */
export function mount(
  { server, modules }: { server: FastifyInstance; modules: ModuleSet },
  { basePath }: Pick<Config, "basePath">,
  log: Logger,
): { handler: Handler; drain(): Promise<void> } {
  const inProgress = new Set<ServerResponse>();
  let isClosed = false;
  let hasWarned = false;

  /** At the root there is no path to go by, so only Gatehouse's own routes and pages are taken. */
  function isOurs(url: string): boolean {
    if (basePath) return underBasePath(basePath, url) !== undefined;
    const path = pathOf({ url });
    return methodsAt(server, path).length > 0 || isPage(path, modules.enabled);
  }

  /** Otherwise the only sign of the mistake would be the host's own 404. */
  function warnIfMisplaced(mountPath: string | undefined): void {
    if (hasWarned || !mountPath) return;
    // Express matches paths in any case.
    if (underBasePath(mountPath.toLowerCase(), basePath.toLowerCase()) !== undefined) return;
    hasWarned = true;
    log.warn(
      `gatehouse.handler is mounted at ${mountPath}, but the path of PUBLIC_URL is ${basePath || "/"}. Make them agree.`,
    );
  }

  const handler: Handler = (
    request: IncomingMessage & { originalUrl?: string; baseUrl?: string },
    response,
    next,
  ) => {
    // Express takes the path that a handler is mounted at off `url`.
    const url = request.originalUrl ?? request.url ?? "/";
    if (next && !isOurs(url)) {
      warnIfMisplaced(request.baseUrl);
      return next();
    }
    if (isClosed) return refuse(response, "unavailable");
    // The client may have left during the host's own middleware, and then no `close` is to come.
    if (response.destroyed) return;
    inProgress.add(response);
    response.once("close", () => inProgress.delete(response));
    request.url = url;
    server.listener(request, response);
  };

  async function drain(): Promise<void> {
    isClosed = true;
    const waiting = new AbortController();
    const ends = [...inProgress].map((response) => once(response, "close"));
    await Promise.race([Promise.allSettled(ends), sleep(DRAIN_MS, undefined, waiting)]);
    waiting.abort();
    await server.close();
  }

  return { handler, drain };
}

function refuse(response: ServerResponse, code: CoreErrorCode): void {
  const error = new GatehouseError(code);
  response.writeHead(error.status, { "content-type": "application/json" });
  response.end(JSON.stringify(errorBody(error, crypto.randomUUID())));
}
