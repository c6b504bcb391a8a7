import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { transaction } from "../../../auth/call.ts";
import { startChild } from "../../../auth/sessions/children.ts";
import { issueGrant } from "../../../auth/sessions/grant.ts";
import { expectDocumented } from "../../../testing/access.ts";
import { expectAccess, expectEveryRoute } from "../../../testing/access-table.ts";
import { runCli } from "../../../testing/process.ts";
import { oauth } from "../module.ts";
import { CALLBACK, startProvider } from "../testing/provider.ts";

const CLIENTS = "/api/v1/oauth-clients";
const WIKI = { client_name: "Wiki", redirect_uris: [CALLBACK] };
const ownToken = (client) => client.post("token", { grant_type: "client_credentials" });

// biome-ignore format: a table
const ACCESS = [
  // route                           signed out, owner, other, admin
  ["GET /oauth-clients",             401, 403, 403, 200],
  ["POST /oauth-clients",            401, 403, 403, 201, WIKI],
  ["GET /oauth-clients/:id",         401, 403, 403, 200],
  ["PATCH /oauth-clients/:id",       401, 403, 403, 200, { trusted: true }],
  ["POST /oauth-clients/:id/secret", 401, 403, 403, 200],
  ["DELETE /oauth-clients/:id",      401, 403, 403, 204],
  ["GET /connected-apps",            401, 200, 200, 200],
  ["DELETE /connected-apps/:id",     401, 204, 404, 404],
];

test("each route admits only those whom the access table says", async () => {
  expectEveryRoute(oauth, ACCESS);
  const provider = await startProvider({ RATE_LIMIT: "off" });
  const document = (await provider.get("/openapi.json")).body;
  async function create({ owner, route }) {
    const client = await provider.addClient();
    if (!route.includes("connected")) return client;
    await client.code(provider.browser("owner"));
    return (await owner.get("/api/v1/connected-apps")).body.data[0];
  }
  await expectAccess(provider, oauth, create, ACCESS, (route, reply) =>
    expectDocumented(document, route, reply),
  );
});

test("an admin's key or the like can delete a client, but neither make one nor learn a new secret", async () => {
  const { services, signUpAdmin, addClient, as } = await startProvider();
  const [admin, { id }] = [await signUpAdmin(), await addClient()];
  const child = { kind: "test", holder: "script", userId: admin.id };
  const live = await transaction(services, (tx) => startChild(tx, child));
  const key = as((await issueGrant(services, live, {})).token);
  const replies = [
    await key.get(CLIENTS),
    await key.post(CLIENTS, WIKI),
    await key.patch(`${CLIENTS}/${id}`, WIKI),
    await key.post(`${CLIENTS}/${id}/secret`),
    await key.delete(`${CLIENTS}/${id}`),
  ];
  expect(replies.map(({ status }) => status)).toEqual([200, 403, 403, 403, 204]);
});

test("a secret is shown once and stored hashed, and replacing it ends the client's own tokens", async () => {
  const provider = await startProvider({ LOG_LEVEL: "debug" });
  const admin = await provider.signUpAdmin();
  const grant_types = ["authorization_code", "refresh_token", "client_credentials"];
  const { client_secret, ...shown } = (await admin.post(CLIENTS, { ...WIKI, grant_types })).body;
  expect(shown).toMatchObject({
    token_endpoint_auth_method: "client_secret_basic",
    trusted: false,
    source: "admin",
  });
  expect((await admin.get(`${CLIENTS}/${shown.id}`)).body).toEqual(shown);
  expect(
    (await admin.get(`${CLIENTS}?search=WIK&source=admin&sort=client_name`)).body.data,
  ).toEqual([shown]);

  const old = provider.actAs({ ...shown, client_secret });
  const [machine, person] = [(await ownToken(old)).body, await old.tokens(provider.browser())];
  const renewed = provider.actAs((await admin.post(`${CLIENTS}/${shown.id}/secret`)).body);
  expect((await ownToken(old)).status).toBe(401);
  expect((await renewed.refresh(person.refresh_token)).status).toBe(200);
  const isRevoked = ({ access_token }) =>
    provider.services.revocations.list.has(decodeJwt(access_token).sid);
  const later = (await ownToken(renewed)).body;
  expect([machine, person, later].map(isRevoked)).toEqual([true, false, false]);

  const kept = [provider.logged];
  for (const table of ["auth_oauth_clients", "auth_oauth_codes", "audit_log"])
    kept.push(await provider.db.selectFrom(table).selectAll().execute());
  for (const secret of [
    client_secret,
    renewed.client_secret,
    person.refresh_token,
    person.access_token,
  ])
    expect(JSON.stringify(kept)).not.toContain(secret);

  await admin.delete(`${CLIENTS}/${shown.id}`);
  expect([person, later].map(isRevoked)).toEqual([true, true]);
  const events = (await admin.get("/api/v1/audit?search=wiki&sort=id")).body.data.map(
    ({ event }) => event,
  );
  expect(events).toEqual([
    "oauth_client_created",
    "oauth_consent_given",
    "oauth_secret_replaced",
    "oauth_client_deleted",
  ]);
});

test("a client that could not work, or would not be safe, is refused by its field", async () => {
  const provider = await startProvider();
  const admin = await provider.signUpAdmin();
  await provider.addClient({ client_id: "taken" });
  const isPublic = { token_endpoint_auth_method: "none" };
  const badUris = [
    ...[
      "javascript:alert(1)",
      "JavaScript:alert(1)",
      "java\tscript:alert(1)",
      "data:text/html,x",
      "/callback",
      "https:callback",
    ],
    ...[
      "http://app.example/cb",
      "https://*.example/cb",
      `${CALLBACK}#x`,
      "https://ann@app.example/",
      "https://app.example\\x",
      "https://bücher.example/",
    ],
  ];
  const cases = [
    ...badUris.map((uri) => ({ redirect_uris: [uri] })),
    { redirect_uris: [] },
    { redirect_uris: Array(21).fill(CALLBACK) },
    { post_logout_redirect_uris: ["javascript:alert(1)"] },
    { backchannel_logout_uri: "ftp://app.example/" },
    { client_name: "Wiki\u202e" },
    { client_id: "taken" },
    { client_id: "gatehouse" },
    { client_id: "https://app.example/client" },
    { scope: "openid unknown" },
    { id_token_signed_response_alg: "HS256" },
    { grant_types: ["password"] },
    { grant_types: ["refresh_token"] },
    { grant_types: ["client_credentials"], ...isPublic },
    { require_pkce: false, ...isPublic },
  ];
  for (const fields of cases) {
    const { body } = await admin.post(CLIENTS, { ...WIKI, ...fields });
    expect(Object.keys(body.fields ?? {})[0], JSON.stringify(fields)).toContain(
      Object.keys(fields)[0],
    );
  }
  expect((await admin.get(CLIENTS)).body.total).toBe(1);
});

test("allowing a client less ends its grants, and allowing it more does not", async () => {
  const provider = await startProvider();
  const admin = await provider.signUpAdmin();
  const browser = provider.browser();
  const before = {
    scope: "openid email",
    roles: ["user", "editor"],
    grant_types: ["authorization_code", "refresh_token"],
  };

  // biome-ignore format: a table
  for (const [changes, ends] of [
    [{ client_name: "Renamed", scope: null, roles: [], token_endpoint_auth_method: "client_secret_post" }, false],
    [{ scope: "openid" }, true],
    [{ roles: ["editor"] }, true],
    [{ grant_types: ["authorization_code"] }, true],
    [{ token_endpoint_auth_method: "none" }, true],
  ]) {
    const client = await provider.addClient(before);
    const { access_token } = await client.tokens(browser);
    expect((await admin.patch(`${CLIENTS}/${client.id}`, changes)).body).toMatchObject({ ...before, ...changes });
    expect((await provider.userinfo(access_token)).status, JSON.stringify(changes)).toBe(ends ? 401 : 200);
  }

  const { id } = await provider.addClient({ token_endpoint_auth_method: "none" });
  expect((await admin.post(`${CLIENTS}/${id}/secret`)).code).toBe("conflict");
  const { body } = await admin.patch(`${CLIENTS}/${id}`, {
    token_endpoint_auth_method: "client_secret_basic",
  });
  expect(await provider.actAs(body).isActive("no token")).toBe(false);
});

test("clients are managed on the command line while the server runs", async () => {
  const provider = await startProvider();
  const clients = (line) => runCli(["clients", ...line.split(" ")], provider.env);
  const made = await clients(
    `create Wiki --client-id wiki --redirect-uri ${CALLBACK} --trusted --role user`,
  );
  const client = provider.actAs({
    client_id: "wiki",
    client_secret: /^client_secret: (.+)$/m.exec(made.stdout)[1],
  });
  expect(await client.tokens(provider.browser())).toHaveProperty("id_token");

  await clients("update wiki --grant-type client_credentials --grant-type device_code");
  const renewed = JSON.parse((await clients("replace-secret wiki --json")).stdout);
  expect(renewed).toMatchObject({ client_name: "Wiki", trusted: true, roles: ["user"] });
  expect((await ownToken(provider.actAs(renewed))).status).toBe(200);
  expect((await clients("list")).stdout).toMatch(/^wiki +Wiki +admin/m);

  await clients("delete wiki");
  expect(await clients("show wiki")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no client wiki"),
  });
});
