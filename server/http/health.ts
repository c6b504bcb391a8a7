import type { FastifyInstance } from "fastify";
import type { Services } from "../auth/call.ts";

export function healthRoutes(server: FastifyInstance, { follower }: Services): void {
  const options = { config: { quiet: true } };

  server.get("/health", options, async () => ({ status: "ok" }));

  // A sync reads the database, and callers share one, so probes cannot pile queries up.
  server.get("/ready", options, async () => {
    await follower.sync();
    return { status: "ok" };
  });
}
