import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeJwt, SignJWT } from "jose";
import { root } from "../../scripts/steps/run.js";
import { feed, interleave, load } from "../support/load.js";
import { scratchFolder, startGatehouse, startPeer } from "../support/processes.js";
import { chart, goal, goals, ratios, spread, table } from "../support/report.js";
import { PASSWORD, range, SHARED_SECRET, seed } from "../support/seed.js";

/** More than the cache holds, so that in turn each has been evicted before it comes round again. */
const NEW_TOKENS = 15_000;

export default async function tokens() {
  const { env, grants } = await seed({
    users: NEW_TOKENS + 1000,
    revocations: 100_000,
    grantsFor: range(NEW_TOKENS + 1000),
  });
  const all = grants.map(({ token }) => token);
  const [live, fresh] = [all.slice(0, 1000), all.slice(1000)];
  const resign = (token) =>
    new SignJWT(decodeJwt(token))
      .setProtectedHeader({ alg: "HS256", typ: "JWT" })
      .sign(Buffer.from(SHARED_SECRET));
  const withSecret = await Promise.all(live.map(resign));

  const gatehouse = await startGatehouse(env);
  const { keys } = await (await fetch(`${gatehouse.url}/.well-known/jwks.json`)).json();
  const [SECRET, FOLDER] = [SHARED_SECRET, scratchFolder()];
  const betterAuth = await startPeer("better-auth", { SECRET, FOLDER, PASSWORD });

  const cases = {
    "Bare node:http, no check": [await startPeer("bare"), live],
    "Gatehouse /protected": [gatehouse, live],
    "@fastify/jwt HS256, cache on": [
      await startPeer("fastify-jwt", { SECRET, CACHE: "on" }),
      withSecret,
    ],
    "@fastify/jwt HS256, defaults": [await startPeer("fastify-jwt", { SECRET }), withSecret],
    "Better Auth, bearer plugin": [
      betterAuth,
      JSON.parse(readFileSync(join(FOLDER, "tokens.json"), "utf8")),
    ],
    "Gatehouse tRPC query": [gatehouse, live, "/trpc/protected"],
    "Stock tRPC, jose HS256": [
      await startPeer("trpc-jose", { SECRET }),
      withSecret,
      "/trpc/protected",
    ],
    // A second process, whose churn does not empty the first one's cache.
    "Gatehouse, every token new": [await startGatehouse(env), fresh],
    "Fastify, jose RS256": [
      await startPeer("fastify-jose", { JWK: JSON.stringify(keys[0]) }),
      fresh,
    ],
  };

  const measures = {};
  for (const [name, [{ url }, lines, path = "/protected"]] of Object.entries(cases)) {
    const refusal = await fetch(url + path, { headers: { authorization: `Bearer x${lines[0]}` } });
    if (refusal.ok && !name.startsWith("Bare")) throw new Error(`${name} accepts a bad token.`);
    const source = feed(lines);
    measures[name] = async (isWarmUp) =>
      (await load(url + path, source, { seconds: isWarmUp ? 5 : 2 })).rate;
  }
  const samples = await interleave(11, measures);

  const [bare, ours, cached, defaults, better, trpc, stock, cold, jose] = Object.values(samples);
  table(
    ["Server", "Requests a second"],
    Object.entries(samples).map(([name, values]) => [name, spread(values)]),
  );
  goals([
    goal("`/protected` ÷ bare `node:http`", ratios(ours, bare), { least: 0.5 }),
    goal("`/protected` ÷ `@fastify/jwt`, defaults", ratios(ours, defaults), { least: 1.5 }),
    goal("`/protected` ÷ `@fastify/jwt`, cache on", ratios(ours, cached), { least: 1.1 }),
    goal("`/protected` ÷ Better Auth", ratios(ours, better), { least: 25 }),
    goal("Every token new ÷ Fastify with jose", ratios(cold, jose), { least: 0.8 }),
    goal("tRPC query ÷ stock tRPC", ratios(trpc, stock), { least: 1.2 }),
    goal("tRPC query ÷ Better Auth", ratios(trpc, better), { least: 3 }),
  ]);
  writeFileSync(
    join(root, "bench/tokens.svg"),
    chart("Token checks a second on one core: median and range", samples),
  );
}
