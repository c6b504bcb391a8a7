import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeJwt, SignJWT } from "jose";
import { root } from "../../scripts/steps/run.js";
import { apiKey, appCookie, FORWARDED } from "../support/credentials.js";
import { feed, interleave, load, rateOf } from "../support/load.js";
import { megabytes, scratchFolder, startGatehouse, startPeer } from "../support/processes.js";
import { sized } from "../support/quick.js";
import { chart, comparison, figure, table } from "../support/report.js";
import { bearer } from "../support/requests.js";
import { PASSWORD, range, SHARED_SECRET, seed } from "../support/seed.js";

const ACTIVE_USERS = sized(100_000);
/** More than the cache holds, so that in turn each has been evicted before it comes round again. */
const NEW_TOKENS = sized(150_000);
const KEYS_AND_COOKIES = sized(200);

const ONE = "Gatehouse, one token";
const MANY = "Gatehouse, 100,000 users";
const KEY = "Gatehouse, API key";
const COOKIE = "Gatehouse, proxied app's cookie";
const TRPC = "Gatehouse, tRPC query";
const NEW = "Gatehouse, every token new";
const BARE = "Bare node:http, no check";
const CACHED = "@fastify/jwt, HS256, cache on";
const BETTER = "Better Auth, bearer plugin";
const STOCK = "Stock tRPC, jose, HS256";
const JOSE = "Fastify, jose, RS256";

const PAIRS = [
  [ONE, BARE],
  [ONE, CACHED],
  [ONE, BETTER],
  [MANY, ONE],
  [KEY, ONE],
  [COOKIE, ONE],
  [TRPC, BARE],
  [TRPC, STOCK],
  [NEW, JOSE],
];

export default async function tokens() {
  const { env, grants } = await seed({
    users: NEW_TOKENS,
    revocations: sized(100_000),
    grantsFor: range(NEW_TOKENS),
  });
  const all = grants.map(({ token }) => token);
  const [one, active] = [all.slice(0, 1), all.slice(0, ACTIVE_USERS)];
  const withSecret = await new SignJWT(decodeJwt(all[0]))
    .setProtectedHeader({ alg: "HS256", typ: "JWT" })
    .sign(Buffer.from(SHARED_SECRET));

  // Three processes, so that each one's cache holds only what its own cases send.
  const [gatehouse, crowded, churning] = [
    await startGatehouse(env),
    await startGatehouse(env),
    await startGatehouse(env),
  ];
  const [keys, cookies] = [[], []];
  for (const grant of grants.slice(0, KEYS_AND_COOKIES)) {
    keys.push(await apiKey(gatehouse.url, grant));
    cookies.push({ ...FORWARDED, cookie: await appCookie(gatehouse.url, grant) });
  }
  const jwks = await (await fetch(`${gatehouse.url}/.well-known/jwks.json`)).json();
  const [SECRET, FOLDER] = [SHARED_SECRET, scratchFolder()];
  const betterAuth = await startPeer("better-auth", { SECRET, FOLDER, PASSWORD });
  const sessions = JSON.parse(readFileSync(join(FOLDER, "tokens.json"), "utf8"));

  const cases = {
    [BARE]: [await startPeer("bare"), one],
    [ONE]: [gatehouse, one],
    [MANY]: [crowded, active],
    [KEY]: [gatehouse, keys],
    [COOKIE]: [gatehouse, cookies, "/forward-auth"],
    [CACHED]: [await startPeer("fastify-jwt", { SECRET }), [withSecret]],
    [TRPC]: [gatehouse, one, "/trpc/protected"],
    [STOCK]: [await startPeer("trpc-jose", { SECRET }), [withSecret], "/trpc/protected"],
    [NEW]: [churning, all],
    [JOSE]: [await startPeer("fastify-jose", { JWK: JSON.stringify(jwks.keys[0]) }), all],
    [BETTER]: [betterAuth, sessions.slice(0, 1)],
  };

  const measures = {};
  for (const [name, [{ url }, credentials, path = "/protected"]] of Object.entries(cases)) {
    const headers = credentials.map((each) => (typeof each === "string" ? bearer(each) : each));
    if (name !== BARE && (await fetch(url + path, { headers: spoilt(headers[0]) })).ok)
      throw new Error(`${name} accepts a bad credential.`);
    const lines = feed(headers.map(asLine));
    // Every active user has been seen before, and the cache of the new tokens is full.
    if (name === MANY || name === NEW)
      while (lines.sent < lines.count) await load(url + path, lines, { seconds: 2 });
    measures[name] = rateOf(url + path, lines);
  }
  const samples = await interleave(9, measures);

  table(
    ["Check", "Requests a second", "Compared with", "Its requests a second", "Ratio"],
    PAIRS.map(([ours, theirs]) => comparison(ours, samples[ours], theirs, samples[theirs])),
  );
  table(
    ["Under that load", "Resident MB"],
    Object.entries({
      "One token": gatehouse,
      "100,000 users": crowded,
      "A full cache": churning,
    }).map(([name, { child }]) => [name, figure(megabytes(child, "VmRSS"))]),
  );
  writeFileSync(
    join(root, "bench/tokens.svg"),
    chart("Checks a second on one core: median and range", samples),
  );
}

function asLine(headers) {
  return Object.entries(headers)
    .map((header) => header.join(": "))
    .join("\t");
}

function spoilt({ authorization, cookie, ...others }) {
  const spoil = (text) => `${text.slice(0, -10)}AAAAAAAA${text.slice(-2)}`;
  return {
    ...others,
    ...(cookie ? { cookie: spoil(cookie) } : { authorization: spoil(authorization) }),
  };
}
