import { timingSafeEqual } from "node:crypto";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { GatehouseError } from "../../shared/errors.ts";
import type { Services } from "../auth/call.ts";
import { hashToken } from "../auth/secrets/random-tokens.ts";
import { bearerToken } from "../verify/headers.ts";
import type { Operation } from "./operations.ts";
import { pathOf } from "./path.ts";
import type { RequestCounter } from "./shortcuts.ts";

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5];

/** Counts every route's replies. The result is for those that take a shortcut. */
export function metricsRoute(
  server: FastifyInstance,
  services: Services,
  operations: Operation[],
  token: string,
): RequestCounter {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  observeServices(services, registers);

  const labelNames = ["method", "route", "status"];
  const requests = new Counter({
    name: "gatehouse_http_requests_total",
    help: "Requests answered",
    labelNames,
    registers,
  });
  const latency = new Histogram({
    name: "gatehouse_http_request_duration_seconds",
    help: "Time to answer",
    labelNames: ["method", "route"],
    buckets: BUCKETS,
    registers,
  });

  // Only names that the server chose: a label taken from the URL could grow without bound.
  const procedures = new Set(operations.map(({ name }) => `/trpc/${name}`));
  function routeOf(request: FastifyRequest): string {
    const path = pathOf(request);
    return procedures.has(path) ? path : (request.routeOptions.url ?? "other");
  }

  const count: RequestCounter = (labels, ms) => {
    requests.inc(labels);
    latency.observe({ method: labels.method, route: labels.route }, ms / 1000);
  };
  server.addHook("onResponse", (request, { statusCode: status, elapsedTime }, done) => {
    count({ method: request.method, route: routeOf(request), status }, elapsedTime);
    done();
  });

  const digest = (text: string): Buffer => Buffer.from(hashToken(text));
  server.get("/metrics", async (request, reply) => {
    const given = bearerToken(request.headers);
    if (!given) throw new GatehouseError("token_missing");
    if (!timingSafeEqual(digest(given), digest(token))) throw new GatehouseError("token_invalid");
    return reply.type(registry.contentType).send(await registry.metrics());
  });
  return count;
}

/** The parts count for themselves, and know nothing of Prometheus. They are read at each scrape. */
function observeServices(
  { signInCounts, tokens, hasher, follower }: Services,
  registers: Registry[],
): void {
  const counter = (name: string, help: string, counts: Record<string, number>): Counter =>
    new Counter({
      name,
      help,
      registers,
      labelNames: ["outcome"],
      collect() {
        this.reset();
        for (const [outcome, count] of Object.entries(counts)) this.inc({ outcome }, count);
      },
    });
  const gauge = (name: string, help: string, read: () => number): Gauge =>
    new Gauge({
      name,
      help,
      registers,
      collect() {
        this.set(read());
      },
    });

  counter("gatehouse_sign_ins_total", "Sign-ins: success, or the error's code", signInCounts);
  counter(
    "gatehouse_token_cache_total",
    "Token checks, by whether the cache served them",
    tokens.cacheCounts,
  );
  gauge("gatehouse_hashing_queue", "Passwords waiting to be hashed", () => hasher.queued);
  gauge(
    "gatehouse_revocations_age_seconds",
    "Time since the revocation list was read",
    () => follower.ageMs / 1000,
  );
}
