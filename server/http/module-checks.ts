import type { IncomingMessage, ServerResponse } from "node:http";
import type { FastifyInstance } from "fastify";
import type { Services } from "../auth/call.ts";
import type { CheckRequest, ProxyCheck, Verdict } from "../trpc/proxy-check.ts";
import type { ContextFactory } from "./context.ts";
import { sendError } from "./errors.ts";
import { logRequest } from "./request-log.ts";
import { apiHeaders } from "./security-headers.ts";
import type { Shortcut } from "./shortcuts.ts";

/** Like `/protected`, these stand outside the hooks that the other routes share. */
export function moduleChecks(
  server: FastifyInstance,
  services: Services,
  checks: ProxyCheck[],
  createContext: ContextFactory,
): Shortcut[] {
  const common = apiHeaders(services.config);
  const empty = ["cache-control", "no-store", "content-length", "0"];
  const grant = (response: ServerResponse, headers: string[]): void =>
    void response.writeHead(200, empty.concat(headers)).end();
  /** From a shortcut, so that no request is judged twice. */
  const verdicts = new WeakMap<IncomingMessage, () => Promise<Verdict>>();

  for (const { path, judge } of checks) {
    const options = { config: { cors: false }, exposeHeadRoute: false } as const;
    server.get<{ Params: CheckRequest["params"] }>(path, options, async (request, reply) => {
      try {
        const verdict = await (verdicts.get(request.raw)?.() ?? judge(services, request));
        if (Array.isArray(verdict)) {
          grant(reply.raw, verdict);
          reply.hijack();
        } else {
          const { status = 200, headers, body } = await verdict(createContext(request, reply));
          // A proxy takes any 2xx for a yes.
          if (status < 300) throw new Error(`A refusal at ${path} had the status ${status}.`);
          reply.code(status).headers({ ...common, "x-request-id": request.id, ...headers });
          reply.send(body);
        }
      } catch (error) {
        sendError(services.log, reply.headers(common).header("x-request-id", request.id), error);
      }
      logRequest(services, request, reply, true);
    });
  }

  const shortcutTo = ({ path, judge }: ProxyCheck): Shortcut => ({
    path,
    async answer(request, response) {
      try {
        const verdict = await judge(services, { url: path, params: {}, headers: request.headers });
        if (Array.isArray(verdict)) grant(response, verdict);
        else verdicts.set(request, async () => verdict);
        return Array.isArray(verdict);
      } catch (error) {
        verdicts.set(request, () => Promise.reject(error));
        return false;
      }
    },
  });
  return checks.filter(({ path }) => !/[:*]/.test(path)).map(shortcutTo);
}
