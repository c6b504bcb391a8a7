import type { FastifyInstance } from "fastify";
import { fieldError } from "../../shared/errors.ts";
import type { Services } from "../auth/call.ts";
import type { Feed } from "../verify/feed.ts";

/** What other services need to trust a token. Both answer from memory, and never from a stale one. */
export function trustRoutes(server: FastifyInstance, services: Services): void {
  const { config, keys, revocations, follower, plugs } = services;
  const options = { config: { quiet: true } };

  server.get("/.well-known/jwks.json", options, async (_request, reply) => {
    await follower.requireFresh();
    reply.header("cache-control", "public, max-age=300");
    return { keys: keys.published() };
  });

  server.get<{ Querystring: { cursor?: string } }>(
    "/api/v1/revocations",
    options,
    async ({ query: { cursor = "" } }): Promise<Feed> => {
      if (!/^\d{0,16}$/.test(cursor)) {
        throw fieldError("invalid_input", "cursor", "Must be the cursor of an earlier reply.");
      }
      await follower.requireFresh();
      const { issuer, audience } = config;
      const added: object = Object.assign({}, ...plugs.feed.map((fields) => fields(services)));
      return {
        ...added,
        ...revocations.page(Number(cursor)),
        issuer,
        audience,
        keys: keys.published(),
      };
    },
  );
}
