import { SignJWT } from "jose";
import { expect, onTestFinished, test } from "vitest";
import { startHttpServer } from "../testing/http-server.ts";
import { keyPair } from "../testing/key-pair.ts";
import { createVerifier, requestGuard } from "./index.ts";

const RESOURCE = "https://notes.example/mcp";
const PROVIDER = "https://auth.example";

function signer(kid, usual) {
  const { publicKey, privateKey } = keyPair("ES256");
  return {
    jwk: { ...publicKey.export({ format: "jwk" }), kid, alg: "ES256" },
    sign: (changes = {}) => {
      const { typ, ...claims } = { ...usual, ...changes };
      return new SignJWT({ sub: "ann", sid: 7, ...claims })
        .setProtectedHeader({ alg: "ES256", kid, typ })
        .setExpirationTime("5m")
        .sign(privateKey);
    },
  };
}

const ORDINARY = { typ: "JWT", iss: "own", aud: "gatehouse" };
const OAUTH = { typ: "at+jwt", iss: PROVIDER, aud: RESOURCE, scope: "read write" };
const own = signer("own", ORDINARY);
const provider = signer("provider", OAUTH);

/** A feed of the test's own, so that each key can be made to sign what Gatehouse never would. */
async function follow(options, changes = {}) {
  const feed = {
    ...{ data: [], cursor: "1", has_more: false, issuer: "own", audience: "gatehouse" },
    ...{ keys: [own.jwk], provider: { issuer: PROVIDER, keys: [provider.jwk] }, ...changes },
  };
  const { url } = await startHttpServer((_request, response) => response.end(JSON.stringify(feed)));
  const verifier = await createVerifier({ url, ...options });
  onTestFinished(verifier.close);
  const check = async (token) =>
    verifier.verify(await token).then(
      ({ sub }) => sub,
      ({ code }) => code,
    );
  return { feed, verifier, check };
}

async function ask(authenticator, token, ...roles) {
  const headers = new Headers(token ? { authorization: `Bearer ${await token}` } : {});
  const reply = await requestGuard(authenticator, ...roles)({ headers });
  if (!(reply instanceof Response)) return reply.sub;
  return [reply.status, (await reply.json()).code, reply.headers.get("www-authenticate")];
}

test.each([
  [{}, ["ordinary"]],
  [{ audience: "gatehouse" }, ["ordinary"]],
  [{ audience: RESOURCE }, ["access"]],
  [{ audience: RESOURCE, allowMissingAudience: true }, ["access"]],
  [{ audience: RESOURCE, issuer: "https://elsewhere.example" }, []],
  [{ audience: [RESOURCE, "gatehouse"] }, ["ordinary", "access"]],
])("with %j, the tokens that pass are %j", async (options, passing) => {
  const { check } = await follow(options);
  const tokens = {
    ordinary: own.sign(),
    access: provider.sign(),
    "for another resource": provider.sign({ aud: "https://other.example" }),
    "for no resource": provider.sign({ aud: undefined }),
    "for Gatehouse's own audience": provider.sign({ aud: "gatehouse" }),
    "of another issuer": provider.sign({ iss: "own" }),
    "ID token": provider.sign({ typ: "JWT" }),
    "ID token with no type": provider.sign({ typ: undefined }),
    "logout token": provider.sign({ typ: "logout+jwt" }),
    "ordinary, by the provider's key": provider.sign(ORDINARY),
    "access, by Gatehouse's own key": own.sign(OAUTH),
    "ordinary, but typed as access": own.sign({ typ: "at+jwt" }),
  };
  const passed = [];
  for (const [name, token] of Object.entries(tokens))
    if ((await check(token)) === "ann") passed.push(name);
  expect(passed).toEqual(passing);
});

test("a verifier with no audience says how to accept an OAuth token", async () => {
  const { verifier } = await follow({});
  await expect(verifier.verify(await provider.sign())).rejects.toThrow(/OAuth token.*in audience/);
});

test("follows the end of a grant and the withdrawal of a key, for cached tokens too", async () => {
  const { feed, check, verifier } = await follow({ audience: RESOURCE });
  const [first, second] = [provider.sign(), provider.sign({ sid: 8 })];
  expect([await check(first), await check(second)]).toEqual(["ann", "ann"]);
  await expect(verifier.verify(await provider.sign({ typ: "JWT" }))).rejects.toThrow(/an ID token/);

  feed.data = [7];
  await expect.poll(() => check(first), { timeout: 5000 }).toBe("token_revoked");
  feed.provider = undefined;
  await expect.poll(() => check(second), { timeout: 5000 }).toBe("token_invalid");
});

test("needs JWT_SECRET only for Gatehouse's own audience", async () => {
  const { check } = await follow({ audience: RESOURCE, algorithm: "ES256" }, { keys: [] });
  expect(await check(provider.sign())).toBe("ann");
  for (const audience of ["gatehouse", [RESOURCE, "gatehouse"]])
    await expect(follow({ audience }, { keys: [] })).rejects.toThrow(/signs with JWT_SECRET/);
});

test("a guard asks for every scope, and names them", async () => {
  const refusals = [];
  const onRefusal = ({ message }) => refusals.push(message);
  const { verifier } = await follow({ audience: [RESOURCE, "gatehouse"], onRefusal });
  const editor = verifier.withScopes("read", "write");
  const challenge = 'Bearer realm="gatehouse", error="insufficient_scope", scope="read write"';

  expect(await ask(editor, provider.sign())).toBe("ann");
  for (const token of [provider.sign({ scope: "read writer" }), own.sign()])
    expect(await ask(editor, token)).toEqual([403, "insufficient_scope", challenge]);
  expect(refusals).toEqual([
    "The access token lacks these scopes: write.",
    "The access token lacks these scopes: read, write.",
  ]);
  expect(await ask(editor, provider.sign(), "admin")).toContain("forbidden");
  for (const scope of ["read write", 'a"b', "", ["read"], undefined])
    expect(() => verifier.withScopes(scope)).toThrow(/is not a scope/);
});

test("a resource has metadata, and its challenges lead there", async () => {
  const resource = (await follow({ audience: RESOURCE })).verifier.asResource("read");
  expect(resource.metadataPath).toBe("/.well-known/oauth-protected-resource/mcp");
  expect(resource.metadata).toEqual({
    resource: RESOURCE,
    authorization_servers: [PROVIDER],
    bearer_methods_supported: ["header"],
    scopes_supported: ["read"],
  });
  const way = `resource_metadata="https://notes.example${resource.metadataPath}"`;
  expect([
    await ask(resource, provider.sign()),
    await ask(resource, undefined),
    await ask(resource, own.sign()),
    await ask(resource.withScopes("erase"), provider.sign()),
  ]).toEqual([
    "ann",
    [401, "token_missing", `Bearer realm="gatehouse", scope="read", ${way}`],
    [401, "token_invalid", `Bearer realm="gatehouse", error="invalid_token", scope="read", ${way}`],
    [403, "insufficient_scope", expect.stringContaining(`scope="read erase", ${way}`)],
  ]);

  const atRoot = (await follow({ audience: "https://notes.example" })).verifier.asResource();
  expect(atRoot.metadataPath).toBe("/.well-known/oauth-protected-resource");
});

test.each([
  [{}, {}, /one `audience`/],
  [{ audience: "a-client" }, {}, /one `audience`/],
  [{ audience: [RESOURCE, "https://other.example"] }, {}, /one `audience`/],
  [{ audience: RESOURCE }, { provider: undefined }, /not an OAuth provider/],
])("%j with a feed of %j is no resource", async (options, feed, reason) => {
  const { verifier } = await follow(options, feed);
  expect(() => verifier.asResource()).toThrow(reason);
});
