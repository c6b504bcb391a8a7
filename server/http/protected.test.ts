import { createPublicKey } from "node:crypto";
import { decodeJwt, decodeProtectedHeader, SignJWT, UnsecuredJWT } from "jose";
import { expect, test } from "vitest";
import { MINUTE } from "../runtime/clock.ts";
import { startApp } from "../testing/app.ts";
import { keyPair } from "../testing/key-pair.ts";
import { countQueries } from "../testing/queries.ts";
import { GENERATED_KEYS, SECRET } from "../testing/settings.ts";

const CHALLENGE = 'Bearer realm="gatehouse"';

test("a token from /login opens /protected, and says who holds it", async () => {
  const app = await startApp(GENERATED_KEYS);
  await app.signUp("Zoë");
  const zoe = await app.signIn("zoë");
  const reply = await zoe.get("/protected");

  expect(reply).toMatchObject({ status: 200, text: "Access granted!" });
  expect(Object.fromEntries(reply.headers)).toMatchObject({
    "content-type": "text/plain; charset=utf-8",
    "cache-control": "no-store",
    "x-auth-subject": "Zo%C3%AB",
    "x-auth-user-id": "1",
    "x-auth-roles": "user",
  });
  expect(decodeProtectedHeader(zoe.token)).toEqual({
    alg: "RS256",
    typ: "JWT",
    kid: expect.any(String),
  });
  const claims = decodeJwt(zoe.token);
  expect(claims).toEqual({
    iss: "http://localhost:8080",
    aud: "gatehouse",
    sub: "Zoë",
    uid: 1,
    sid: expect.any(Number),
    roles: ["user"],
    amr: ["pwd"],
    auth_time: expect.any(Number),
    iat: expect.any(Number),
    exp: claims.iat + 900,
    jti: expect.any(String),
  });
});

test("the scheme may be in any case, with any spaces after it", async () => {
  const app = await startApp();
  const { token } = await app.signUp("ann");
  for (const authorization of [`bearer ${token}`, `BEARER   ${token}`]) {
    expect((await app.with({ authorization }).get("/protected/")).status).toBe(200);
  }
});

test("with no bearer token, the challenge names no error", async () => {
  const app = await startApp();
  for (const authorization of [undefined, "Invalid JWT", "Basic YTpi", "Bearer", "Bearerx"]) {
    const reply = await (authorization ? app.with({ authorization }) : app).get("/protected");
    expect([reply.status, reply.code, reply.headers.get("www-authenticate")]).toEqual([
      401,
      "token_missing",
      CHALLENGE,
    ]);
  }
});

test("every forged or faulty token is refused", async () => {
  const { privateKey, privatePem, publicPem } = keyPair("RS256");
  const stranger = keyPair("RS256");
  const app = await startApp({ JWT_PRIVATE_KEY: privatePem });
  const { token } = await app.signUp("ann");
  const [claims, header] = [decodeJwt(token), decodeProtectedHeader(token)];
  const sign = (changes, key = privateKey, headerChanges = {}) =>
    new SignJWT({ ...claims, ...changes })
      .setProtectedHeader({ ...header, ...headerChanges })
      .sign(key);
  const [head, , signature] = token.split(".");
  const asAdmin = Buffer.from(JSON.stringify({ ...claims, roles: ["admin"] })).toString(
    "base64url",
  );
  const sameBytes =
    token.slice(0, -1) + String.fromCharCode(token.charCodeAt(token.length - 1) + 1);
  const jwk = createPublicKey(stranger.privateKey).export({ format: "jwk" });

  // The control: this way of signing does make tokens that pass.
  expect((await app.as(await sign({})).get("/protected")).status).toBe(200);

  const forgeries = {
    malformed: "not.a.jwt",
    "two words": `${token} x`,
    "altered claims": `${head}.${asAdmin}.${signature}`,
    "altered in the signature's spare bits": sameBytes,
    "no signature": token.replace(/[^.]+$/, ""),
    "another key": await sign({}, stranger.privateKey),
    "its own key in the header": await sign({}, stranger.privateKey, { jwk, kid: undefined }),
    "alg none": new UnsecuredJWT(claims).encode(),
    "HS256 with the public key": await sign({}, Buffer.from(publicPem), { alg: "HS256" }),
    "another algorithm for the same key": await sign({}, privateKey, { alg: "PS256" }),
    "wrong iss": await sign({ iss: "https://elsewhere.example" }),
    "wrong aud": await sign({ aud: "elsewhere" }),
    "no exp": await sign({ exp: undefined }),
    "not yet valid": await sign({ nbf: claims.iat + 300 }),
    "no session": await sign({ sid: undefined }),
    "no subject": await sign({ sub: undefined }),
    "no user id": await sign({ uid: undefined }),
    "over 8 KiB": await sign({ padding: "x".repeat(7000) }),
    expired: await sign({ exp: claims.iat - 1 }),
  };
  for (const [name, forgery] of Object.entries(forgeries)) {
    const reply = await app.as(forgery).get("/protected");
    expect([name, reply.status, reply.code, reply.headers.get("www-authenticate")]).toEqual([
      name,
      401,
      name === "expired" ? "token_expired" : "token_invalid",
      `${CHALLENGE}, error="invalid_token"`,
    ]);
  }
});

test("a token that was accepted stops working when it expires", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  app.clock.advance(14 * MINUTE);
  expect(await ann.access()).toBe("ok");
  app.clock.advance(MINUTE);
  expect(await ann.access()).toBe("token_expired");
});

test("a token survives a restart", async () => {
  const first = await startApp(GENERATED_KEYS);
  const { token } = await first.signUp("ann");
  await first.close();
  expect((await (await startApp(first.env)).as(token).get("/protected")).status).toBe(200);
});

test("JWT_SECRET signs with HS256, and another secret's tokens are refused", async () => {
  const app = await startApp({ JWT_SECRET: SECRET });
  const ann = await app.signUp("ann");
  expect(decodeProtectedHeader(ann.token).alg).toBe("HS256");
  expect(await ann.access()).toBe("ok");
  const other = await startApp({ JWT_SECRET: `${SECRET}!` });
  expect((await other.as(ann.token).get("/protected")).code).toBe("token_invalid");
});

test("?role= asks for any one of the roles", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const statusFor = async (query) => (await ann.get(`/protected?${query}`)).status;
  expect(await statusFor("role=admin,USER")).toBe(200);
  expect(await statusFor("role=admin")).toBe(403);
  expect(await statusFor("role=")).toBe(403);
});

test("checking a token runs no query", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  for (const [path, queries] of [
    ["/protected", 0],
    ["/trpc/protected", 0],
    ["/api/v1/users/me", 1],
  ]) {
    const call = async () => expect((await ann.get(path)).status).toBe(200);
    expect(await countQueries(app, call)).toBe(queries);
  }
});

test("a missing role is challenged with insufficient_scope", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  for (const path of ["/protected?role=admin", "/api/v1/users", "/trpc/users.list"]) {
    const { status, headers } = await ann.get(path);
    expect([path, status, headers.get("www-authenticate")]).toEqual([
      path,
      403,
      `${CHALLENGE}, error="insufficient_scope"`,
    ]);
  }
});
