import { generateKeyPairSync } from "node:crypto";
import { join } from "node:path";
import { SignJWT } from "jose";
import { expect, onTestFinished, test } from "vitest";
import { SECOND } from "../runtime/clock.ts";
import { movableClock } from "../testing/app.ts";
import { times } from "../testing/client.ts";
import { startHttpServer } from "../testing/http-server.ts";
import { expected, foreignKey, inSeconds, startKeyServer } from "../testing/issuer.ts";
import { keyPair } from "../testing/key-pair.ts";
import { SECRET } from "../testing/settings.ts";
import { scratchFolder } from "../testing/storage.ts";
import { withEnvironment } from "./environment.ts";
import { createVerifier } from "./index.ts";
import { trustJwks } from "./remote.ts";

const weakKey = () => generateKeyPairSync("rsa", { modulusLength: 1024 });

async function checker(options) {
  const verifier = await createVerifier({ ...expected, ...options });
  onTestFinished(verifier.close);
  return async (token) =>
    verifier.verify(await token).then(
      ({ sub }) => sub,
      ({ code }) => code,
    );
}

test("allows 30 seconds of drift on nbf, and none on exp", async () => {
  const key = foreignKey("a");
  const check = await checker({ publicKey: key.publicPem });
  expect(await check(key.sign({ nbf: inSeconds(25) }))).toBe("ann");
  expect(await check(key.sign({ nbf: inSeconds(45) }))).toBe("token_invalid");
  expect(await check(key.sign({ exp: inSeconds(0) }))).toBe("token_expired");
  expect(await check(key.sign({ aud: "other" }))).toBe("token_invalid");
  expect(await check(foreignKey("a").sign())).toBe("token_invalid");
});

test("one caller cannot change the claims that the next is given", async () => {
  const key = foreignKey("a");
  const verifier = await createVerifier({ ...expected, publicKey: key.publicPem });
  const headers = new Headers({ authorization: `Bearer ${await key.sign()}` });
  const claims = await verifier.authenticate(headers);
  expect(() => claims.roles.push("admin")).toThrow(TypeError);
  await expect(verifier.authenticate(headers, "admin")).rejects.toMatchObject({
    code: "forbidden",
    status: 403,
  });
});

test("an unknown kid refetches the keys, once in each cooldown", async () => {
  const [a, b, c] = ["a", "b", "c"].map(foreignKey);
  const server = await startKeyServer(a.jwk);
  const clock = movableClock();
  const check = await checker({ jwksUrl: server.jwksUrl, clock: clock.now });
  const old = await a.sign();
  expect(await check(old)).toBe("ann");

  server.keys = [b.jwk];
  expect(await times(10, () => check(b.sign()))).toEqual(Array(10).fill("ann"));
  server.keys = [c.jwk];
  expect([await check(old), await check(c.sign()), server.requests]).toEqual([
    "token_invalid",
    "token_invalid",
    2,
  ]);
  clock.advance(5 * SECOND);
  expect([await check(c.sign()), server.requests]).toEqual(["ann", 3]);
});

test("a silent key server times out, and the known keys go on working", async () => {
  const [a, b] = ["a", "b"].map(foreignKey);
  const server = await startKeyServer(a.jwk);
  const check = await checker({ jwksUrl: server.jwksUrl });
  server.isSilent = true;
  expect(await Promise.all([check(b.sign()), check(a.sign())])).toEqual(["unavailable", "ann"]);
});

test("a redirect from the key server is not followed", async () => {
  const { jwksUrl } = await startKeyServer(foreignKey("a").jwk);
  const { url } = await startHttpServer((_request, response) =>
    response.writeHead(302, { location: jwksUrl }).end(),
  );
  await expect(checker({ jwksUrl: url })).rejects.toThrow(/answered 302/);
});

test("a key set's secrets, encryption keys and rubbish are passed over", async () => {
  const [signing, encrypting] = [foreignKey(undefined), foreignKey("enc")];
  const secret = { kty: "oct", k: Buffer.from(SECRET).toString("base64url"), alg: "HS256" };
  const { jwksUrl } = await startKeyServer(
    null,
    secret,
    { ...encrypting.jwk, use: "enc" },
    foreignKey("x").jwk,
    signing.jwk,
  );
  const check = await checker({ jwksUrl });
  const bySecret = new SignJWT({
    iss: expected.issuer,
    aud: "api",
    exp: inSeconds(60),
  }).setProtectedHeader({ alg: "HS256" });

  expect(await check(signing.sign())).toBe("ann");
  expect(await check(encrypting.sign())).toBe("token_invalid");
  expect(await check(bySecret.sign(Buffer.from(SECRET)))).toBe("token_invalid");
});

test("a reply that is no key set is refused, and a weak key in one is passed over", async () => {
  const { url } = await startHttpServer((_request, response) => response.end("{}"));
  await expect(checker({ jwksUrl: url })).rejects.toThrow(/not a key set/);
  expect(trustJwks([{ ...weakKey().publicKey.export({ format: "jwk" }), alg: "RS256" }])).toEqual(
    [],
  );
});

test("cacheFile lets it start while the key server is down", async () => {
  const key = foreignKey("a");
  const { jwksUrl, close } = await startKeyServer(key.jwk);
  const cacheFile = join(scratchFolder(), "cache", "keys.json");
  await checker({ jwksUrl, cacheFile });
  close();

  expect(await (await checker({ jwksUrl, cacheFile }))(key.sign())).toBe("ann");
  await expect(checker({ jwksUrl })).rejects.toMatchObject({ code: "unavailable" });
  await expect(checker({ jwksUrl: `${jwksUrl}2`, cacheFile })).rejects.toMatchObject({
    code: "unavailable",
  });
});

test("options that would make it unsafe are refused", async () => {
  const { privatePem, publicPem } = keyPair("EdDSA");
  const faults = [
    [{ secret: SECRET, audience: undefined }, /issuer and an audience/],
    [{ secret: SECRET, issuer: undefined }, /issuer and an audience/],
    [{ secret: SECRET, cacheFile: "keys.json" }, /only with jwksUrl/],
    [{ publicKey: weakKey().publicKey.export({ type: "spki", format: "pem" }) }, /2048 bits/],
    [{ secret: "short" }, /32 characters/],
    [{ secret: publicPem }, /is a PEM/],
    [{ publicKey: privatePem }, /is a private key/],
    [{ secret: SECRET, publicKey: publicPem }, /one of url/],
  ];
  for (const [options, message] of faults) await expect(checker(options)).rejects.toThrow(message);
});

test("with no arguments it takes the first of four variables", () => {
  const env = {
    GATEHOUSE_URL: "u",
    JWT_JWKS_URL: "j",
    JWT_PUBLIC_KEY: "p",
    JWT_SECRET: "s",
    JWT_ISSUER: "i",
  };
  const named = { issuer: "i", audience: "gatehouse" };
  expect(withEnvironment({}, env)).toEqual({ url: "u", secret: "s", issuer: "i" });
  expect(withEnvironment({}, Object.assign(env, { GATEHOUSE_URL: " " }))).toEqual({
    jwksUrl: "j",
    ...named,
  });
  expect(withEnvironment({}, Object.assign(env, { JWT_JWKS_URL: "" }))).toEqual({
    publicKey: "p",
    ...named,
  });
  expect(withEnvironment({}, Object.assign(env, { JWT_PUBLIC_KEY: "" }))).toEqual({
    secret: "s",
    ...named,
  });
  for (const option of ["url", "jwksUrl", "publicKey", "secret"])
    expect(withEnvironment({ [option]: "given" }, env)).toEqual({ [option]: "given" });
});
