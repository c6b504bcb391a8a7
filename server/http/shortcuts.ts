import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import type { FastifyInstance } from "fastify";
import type { Services } from "../auth/call.ts";

declare module "fastify" {
  interface FastifyInstance {
    /** Where every request comes in, from Gatehouse's own port or from a host's. */
    listener: RequestListener;
  }
}

/** A way for a route's successes to go round Fastify, which costs more than checking a token does. */
export interface Shortcut {
  /** Only a GET of exactly this, with no query, takes it. */
  path: string;
  /** Sends a 200, or else resolves to false and leaves the reply to the route. It never rejects. */
  answer(request: IncomingMessage, response: ServerResponse): Promise<boolean>;
}

export type RequestCounter = (
  labels: { method: string; route: string; status: number },
  ms: number,
) => void;

export function takeShortcuts(
  server: FastifyInstance,
  { config, log }: Services,
  shortcuts: Shortcut[],
  count: RequestCounter | undefined,
): void {
  const byUrl = new Map(shortcuts.map((shortcut) => [config.basePath + shortcut.path, shortcut]));
  const hasCors = config.corsOrigins.length > 0;

  /** None for a request that is owed a line in the log, or CORS's headers. */
  function shortcutFor({ method, url = "", headers }: IncomingMessage): Shortcut | undefined {
    if (method !== "GET" || log.isLevelEnabled("debug")) return undefined;
    return hasCors && headers.origin !== undefined ? undefined : byUrl.get(url);
  }

  server.decorate("listener", (request, response) => {
    const shortcut = shortcutFor(request);
    if (!shortcut) return server.routing(request, response);
    const startedAt = count ? performance.now() : 0;
    void shortcut.answer(request, response).then((isAnswered) => {
      if (!isAnswered) return server.routing(request, response);
      count?.({ method: "GET", route: shortcut.path, status: 200 }, performance.now() - startedAt);
    });
  });
  // With a `serverFactory`, Fastify would neither set the timeouts nor bind both addresses of localhost.
  server.server.removeAllListeners("request").on("request", server.listener);
}
