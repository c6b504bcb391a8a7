import { inspect } from "node:util";
import { initTRPC, TRPCError } from "@trpc/server";
import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import express from "express";
import Fastify from "fastify";
import { CompactSign, decodeJwt, SignJWT } from "jose";
import { expect, onTestFinished, test } from "vitest";
import { ERRORS } from "../../shared/errors.ts";
import { SECOND } from "../runtime/clock.ts";
import { movableClock, startApp } from "../testing/app.ts";
import { startHttpServer } from "../testing/http-server.ts";
import { expected, foreignKey, inSeconds, startKeyServer } from "../testing/issuer.ts";
import { SECRET } from "../testing/settings.ts";
import {
  createVerifier,
  expressGuard,
  fastifyGuard,
  requestGuard,
  trpcErrorFormatter,
  trpcGuard,
} from "./index.ts";

const key = foreignKey("a");
const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
const withHeader = async (header) => (await key.sign()).replace(/^[^.]+/, encode(header));
const failureOf = (promise) => promise.then(expect.unreachable, (error) => error);

async function open(options) {
  const verifier = await createVerifier(options);
  onTestFinished(verifier.close);
  return verifier;
}

const following = async (server, options) =>
  open({ ...expected, jwksUrl: (await server).jwksUrl, ...options });

test.each([
  [
    /issuer \(iss\) is "https:\/\/b.example". Expected "https:\/\/issuer.example"/,
    () => key.sign({ iss: "https://b.example" }),
  ],
  [/names no issuer/, () => key.sign({ iss: undefined })],
  [/audience \(aud\) is "x, y". Expected "api"/, () => key.sign({ aud: ["x", "y"] })],
  [/names no audience.*allowMissingAudience/, () => key.sign({ aud: undefined })],
  [/no expiry time/, () => key.sign({ exp: undefined })],
  [/exp is not a number/, () => key.sign({ exp: "soon" })],
  [/not valid for another \d+ seconds/, () => key.sign({ nbf: inSeconds(500) })],
  [/has 10240 characters, and the limit is 8192/, () => "a".repeat(10_240)],
  [/3 parts, and this token has 1/, () => "an-opaque-token"],
  [/header is not JSON/, async () => (await key.sign()).slice(1)],
  [/signature is not base64url/, async () => `${await key.sign()}=`],
  [/signature is wrong/, () => foreignKey("a").sign()],
  [/No trusted key has the kid "b"/, () => foreignKey("b").sign()],
  [/algorithm is "none", and the keys use ES256/, () => withHeader({ alg: "none" })],
  [/algorithm is missing/, () => withHeader({})],
  [/extension \(crit\)/, () => withHeader({ alg: "ES256", crit: ["x"], x: 1 })],
  [/not a well-formed JWT/, () => withHeader({ alg: "ES256", crit: 1 })],
  [
    /payload is not a JSON object/,
    () =>
      new CompactSign(Buffer.from("[]")).setProtectedHeader({ alg: "ES256" }).sign(key.privateKey),
  ],
])("an invalid token's error says %s", async (message, make) => {
  const verifier = await following(startKeyServer(key.jwk));
  const token = await make();
  const error = await failureOf(verifier.verify(token));
  expect([error.code, error.message]).toEqual(["token_invalid", expect.stringMatching(message)]);
  expect(inspect(error)).not.toContain(token.slice(-15));
});

test("so does the error for a missing token, an old one, a missing role and a fault of the keys", async () => {
  const server = await startKeyServer(key.jwk);
  const clock = movableClock();
  const verifier = await following(server, { clock: clock.now });
  const why = async (authorization, ...roles) => {
    const { code, message } = await failureOf(verifier.authenticate({ authorization }, ...roles));
    return `${code}: ${message}`;
  };
  const bearer = async (claims) => `Bearer ${await key.sign(claims)}`;
  const cached = await bearer();

  expect(await why(undefined)).toMatch(/^token_missing: .*no Authorization header/);
  expect(await why("Basic YTpi")).toMatch(/^token_missing: .*not of the form `Bearer TOKEN`/);
  for (const exp of [inSeconds(-5), inSeconds(-500)])
    expect(await why(await bearer({ exp }))).toMatch(/^token_expired: .*\d+ seconds ago/);
  expect(await why(cached, "a", "b")).toMatch(/^forbidden: .*roles: a, b/);

  server.keys = [];
  expect(await why(`Bearer ${await foreignKey("b").sign()}`)).toMatch(/key set is empty/);
  expect(await why(cached)).toMatch(/^token_invalid: .*no longer trusted/);
  server.close();
  clock.advance(5 * SECOND);
  expect(await why(await bearer())).toMatch(/^unavailable: Cannot read http:/);
});

test("a token's own text cannot forge a line of the log, or fill it", async () => {
  const verifier = await following(startKeyServer(key.jwk));
  const text = `\n\u001b[2J\u202e"<b>${"x".repeat(2000)}`;
  for (const token of [
    withHeader({ alg: text }),
    withHeader({ alg: "ES256", kid: text }),
    withHeader({ alg: "ES256", kid: { toString: text } }),
    withHeader({ alg: "ES256", crit: [text] }),
    key.sign({ iss: text }),
    key.sign({ aud: [text] }),
  ]) {
    const error = await failureOf(verifier.verify(await token));
    expect([error.code, error.cause]).toEqual(["token_invalid", undefined]);
    expect(error.message).toMatch(/^[ -;=?-~]{20,200}$/);
  }
});

function overTrpc(procedure, config) {
  const t = initTRPC.create({ isDev: true, ...config });
  const router = t.router({ hello: procedure(t.procedure) });
  const req = (headers) => new Request("http://localhost/hello", { headers });
  return (headers) =>
    fetchRequestHandler({
      router,
      endpoint: "",
      req: req(headers),
      createContext: () => ({ headers }),
    });
}

const SERVICES = {
  async Express(verifier) {
    const { url } = await startHttpServer(express().use(expressGuard(verifier)));
    return (headers) => fetch(url, { headers });
  },
  async Fastify(verifier) {
    const app = Fastify().get("/", { onRequest: fastifyGuard(verifier) }, () => "");
    onTestFinished(() => app.close());
    const url = await app.listen({ host: "127.0.0.1", port: 0 });
    return (headers) => fetch(url, { headers });
  },
  "a web Request": (verifier) => (headers) =>
    requestGuard(verifier)(new Request("http://localhost", { headers })),
  "tRPC with no formatter": (verifier) =>
    overTrpc((procedure) => procedure.use(trpcGuard(verifier)).query(() => "")),
  "a tRPC procedure that calls the verifier itself": (verifier) =>
    overTrpc((procedure) => procedure.query(({ ctx }) => verifier.authenticate(ctx.headers)), {
      errorFormatter: trpcErrorFormatter,
    }),
};

test.each(Object.keys(SERVICES))(
  "%s tells onRefusal the cause, and not the caller",
  async (name) => {
    const server = await startKeyServer(key.jwk);
    const causes = [];
    const verifier = await following(server, { onRefusal: ({ message }) => causes.push(message) });
    const send = await SERVICES[name](verifier);
    server.close();

    for (const [token, code, cause] of [
      [await key.sign({ iss: "other" }), "token_invalid", expected.issuer],
      [await foreignKey("b").sign(), "unavailable", server.jwksUrl],
    ]) {
      const reply = await (await send({ authorization: `Bearer ${token}` })).text();
      expect(causes.splice(0)).toEqual([expect.stringContaining(cause)]);
      expect(reply).toContain(ERRORS[code].message);
      expect(reply).not.toContain(cause);
    }
  },
);

test("tRPC's guard throws tRPC's own error, with the cause inside", async () => {
  const guard = trpcGuard(await following(startKeyServer(key.jwk)));
  const error = await failureOf(guard({ ctx: { headers: {} } }));
  expect(error).toBeInstanceOf(TRPCError);
  expect(error.cause.message).toMatch(/no Authorization header/);
});

test("Gatehouse's own replies keep the cause back, over REST and tRPC", async () => {
  const app = await startApp();
  const token = await new SignJWT({ ...decodeJwt((await app.signUp("ann")).token), iss: "other" })
    .setProtectedHeader({ alg: "HS256" })
    .sign(Buffer.from(SECRET));
  await expect(app.services.tokens.verify(token)).rejects.toThrow(/issuer/);

  for (const path of ["/protected", "/api/v1/sessions", "/trpc/protected"]) {
    const { status, text } = await app.as(token).get(path);
    expect([status, text]).toEqual([401, expect.stringContaining(ERRORS.token_invalid.message)]);
    expect(text).not.toContain("issuer");
  }
});
