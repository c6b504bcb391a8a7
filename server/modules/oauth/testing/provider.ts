import * as oidc from "openid-client";
import { GRANT_TYPES, newClient } from "../../../../shared/modules/oauth/clients.ts";
import { createUser } from "../../../auth/accounts/create.ts";
import { freePort } from "../../../runtime/free-port.ts";
import { startApp } from "../../../testing/app.ts";
import { PASSWORD } from "../../../testing/client.ts";
import { createClient } from "../clients/manage.ts";
import { openBrowser } from "./browser.ts";
import { lendKeys } from "./keys.ts";

export const CALLBACK = "https://app.example/callback";
export const GOODBYE = "https://app.example/goodbye";
export const NOTES = "https://notes.example/mcp";
export const FILES = "https://files.example";
export const PROVIDER_SETTINGS = {
  OAUTH_SCOPES: "notes:read notes:write",
  OAUTH_RESOURCES: `${NOTES},${FILES}`,
};

// RFC 7636 appendix B.
export const VERIFIER = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
export const PKCE = {
  code_challenge: "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM",
  code_challenge_method: "S256",
};

/** An undefined value is left out, and a list is repeated. */
export function formOf(fields: object) {
  const pairs = Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [] : [value].flat().map((each) => [name, String(each)]),
  );
  return new URLSearchParams(pairs);
}

/** An app with the user ann. With several `nodes`, each request of a flow goes to the next one. */
export async function startProvider(
  settings = {},
  { nodes = 1, path = "", lendsKeys = true, ...options } = {},
) {
  const PORT = String(await freePort());
  const PUBLIC_URL = `http://127.0.0.1:${PORT}${path}`;
  const app = await startApp({ ...PROVIDER_SETTINGS, PORT, PUBLIC_URL, ...settings }, options);
  if (lendsKeys) await lendKeys(app.services);
  const addUser = (username: string, more = {}) =>
    createUser(app.services, { username, password: PASSWORD, ...more });
  const ann = await addUser("ann", {
    name: "Ann Lee",
    email: "ann@example.com",
    email_verified: true,
  });
  const node = (more = {}) => startApp({ ...app.env, PORT: "0", ...more }, { clock: app.clock });
  const all = [app];
  while (all.length < nodes) all.push(await node());
  return { ...app, ...providerAt(all), nodes: all, node, ann, addUser };
}

/** Clients and browsers for nodes that are running already. */
export function providerAt(nodes) {
  const { services } = nodes[0];
  const { publicUrl: issuer, basePath } = services.config;
  let turn = 0;
  const next = () => nodes[turn++ % nodes.length];

  /** Speaks for a client in plain HTTP, and as `judge()` through openid-client. */
  function actAs(client) {
    const { client_id, client_secret } = client;
    const post = (endpoint: string, fields: object, headers = {}) =>
      next().send("POST", `${basePath}/oauth/${endpoint}`, {
        body: formOf({ client_id, client_secret, ...fields }),
        headers,
      });
    const urlFor = (fields = {}) => {
      const usual = { response_type: "code", client_id, redirect_uri: CALLBACK, scope: "openid" };
      return `${issuer}/oauth/authorize?${formOf({ ...usual, ...PKCE, ...fields })}`;
    };
    const code = async (browser, fields = {}) =>
      (await browser.complete(urlFor(fields))).query.code;
    const exchange = (code: string, fields = {}) =>
      post("token", {
        grant_type: "authorization_code",
        code,
        redirect_uri: CALLBACK,
        code_verifier: VERIFIER,
        ...fields,
      });
    return {
      ...client,
      post,
      urlFor,
      code,
      exchange,
      tokens: async (browser, fields = {}) => (await exchange(await code(browser, fields))).body,
      refresh: (refresh_token: string, fields = {}) =>
        post("token", { grant_type: "refresh_token", refresh_token, ...fields }),
      poll: (device_code: string) => post("token", { grant_type: GRANT_TYPES[3], device_code }),
      isActive: async (token: string) => (await post("introspect", { token })).body.active,
      judge: (
        authentication = client_secret ? oidc.ClientSecretBasic(client_secret) : oidc.None(),
        metadata = {},
      ) => oidc.discovery(new URL(issuer), client_id, metadata, authentication, judging),
    };
  }

  const judging = {
    execute: [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks],
    [oidc.customFetch]: (url: string, init) => {
      const { pathname, search } = new URL(url);
      return fetch(next().url + pathname + search, init);
    },
  };

  return {
    issuer,
    judging,
    actAs,
    browser: (username = "ann") => openBrowser(next, username),
    userinfo: (token: string) => next().as(token).get(`${basePath}/oauth/userinfo`),
    /** Unless told otherwise, it has a secret and may use every flow. */
    async addClient(fields = {}) {
      const isPublic = fields.token_endpoint_auth_method === "none";
      const client = newClient.parse({
        client_name: "Notes",
        redirect_uris: [CALLBACK],
        post_logout_redirect_uris: [GOODBYE],
        grant_types: GRANT_TYPES.filter((type) => !isPublic || type !== "client_credentials"),
        ...fields,
      });
      return actAs(await createClient(services, client));
    },
  };
}
