import { Server } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { FastifyInstance } from "fastify";
import type { Config } from "../config.ts";
import { SECOND } from "../runtime/clock.ts";
import { codeOf, messageOf } from "../runtime/messages.ts";

/** How long a shutdown waits for requests in progress. */
export const DRAIN_MS: number = 10 * SECOND;

/** Starts listening, and returns the URL. */
export async function listen(server: FastifyInstance, { host, port }: Config): Promise<string> {
  try {
    return await server.listen({ host, port });
  } catch (error) {
    const reasons: Record<string, string> = {
      EADDRINUSE: `Port ${port} is in use. Stop what holds it, or choose another with PORT or --port.`,
      EACCES: `Port ${port} needs more privileges. Choose one above 1023 with PORT or --port.`,
    };
    throw new Error(
      reasons[codeOf(error)] ?? `Cannot listen on ${host} (${messageOf(error)}). Check HOST.`,
    );
  }
}

/** Stops listening, and lets requests in progress finish. */
export async function drain(server: FastifyInstance, idleGraceMs: number): Promise<void> {
  // Closing an idle connection races with a proxy that is about to use it. So first stop accepting,
  // without http.Server's own close, and for a while let each connection end with its next reply.
  const closed = new Promise((resolve) => Server.prototype.close.call(server.server, resolve));
  server.server.prependListener("request", (_request, response) =>
    response.setHeader("connection", "close"),
  );
  await Promise.race([closed, sleep(idleGraceMs, undefined, { ref: false })]);

  // A connection that was busy when closing began would otherwise linger until its keep-alive ran out.
  const idle = setInterval(() => server.server.closeIdleConnections(), 100);
  const deadline = setTimeout(() => server.server.closeAllConnections(), DRAIN_MS);
  try {
    await Promise.all([server.close(), closed]);
  } finally {
    clearInterval(idle);
    clearTimeout(deadline);
  }
}
