import { createHash, randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { SignJWT } from "jose";
import { fetchOutside } from "../../../index.ts";
import { startHttpServer } from "../../../testing/http-server.ts";
import { keyPair } from "../../../testing/key-pair.ts";
import { wireOf } from "../wire.ts";

export const CLIENT = { id: "the-client", secret: "the client's secret" };
export const CONSUMERS = "9188040d-6c67-4c5b-b112-36a304b66dad";
const MICROSOFT = "login.microsoftonline.com";

const KEYS = {
  usual: keyPair("ES256"),
  consumers: keyPair("ES256"),
  unpublished: keyPair("ES256"),
};

/**
 * One loopback server for Google, GitHub, Microsoft and a plain provider, each as its documentation
 * describes it. The first segment of a path is the host that was meant.
 */
export async function startStandIn() {
  const codes = new Map();
  const tokens = new Map();
  const state = { isDown: false, metadata: {}, requests: [] };

  const { url } = await startHttpServer(async (request, response) => {
    state.requests.push(request.url);
    const [status, body] = state.isDown ? [503, {}] : await answer(request);
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });

  async function answer(request) {
    const [, host, ...rest] = new URL(request.url, url).pathname.split("/");
    const path = rest.join("/");
    const person = tokens.get(request.headers.authorization?.replace("Bearer ", ""));
    if (path.endsWith(".well-known/openid-configuration")) return [200, discovery(host, rest[0])];
    if (path === "keys") return [200, { keys: keysOf(host) }];
    if (path.endsWith("token")) return redeem(host, request);
    if (!person) return [401, {}];
    if (path === "user/emails") return [200, person.emails];
    return [200, path === "user" ? { ...person.user, email: null } : person.userInfo];
  }

  function discovery(host, tenant) {
    const base = host.includes(".") ? `https://${host}` : `${url}/${host}`;
    const own = tenant === "common" ? "{tenantid}" : tenant;
    return {
      issuer: host === MICROSOFT ? `${base}/${own}/v2.0` : base,
      authorization_endpoint: `${base}/authorize`,
      token_endpoint: `${base}/token`,
      userinfo_endpoint: `${base}/userinfo`,
      jwks_uri: `${base}/keys`,
      id_token_signing_alg_values_supported: ["ES256"],
      authorization_response_iss_parameter_supported: host !== MICROSOFT,
      ...state.metadata,
    };
  }

  function keysOf(host) {
    return Object.entries({ usual: "{tenantid}", consumers: CONSUMERS }).map(([kid, tenant]) => ({
      ...KEYS[kid].publicKey.export({ format: "jwk" }),
      kid,
      ...(host === MICROSOFT && { issuer: `https://${MICROSOFT}/${tenant}/v2.0` }),
    }));
  }

  async function redeem(host, request) {
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const basic = atob(request.headers.authorization?.slice(6) ?? "").split(":")[1] ?? "";
    const secret = state.metadata.token_endpoint_auth_methods_supported
      ? decodeURIComponent(basic.replaceAll("+", " "))
      : form.client_secret;
    const { asked, person, issuer } = codes.get(form.code) ?? {};
    codes.delete(form.code);
    const challenge = createHash("sha256").update(form.code_verifier).digest("base64url");
    const isRight = asked?.code_challenge === challenge && asked.redirect_uri === form.redirect_uri;
    const isGitHub = host === "github.com";
    if (secret !== CLIENT.secret)
      return isGitHub
        ? [200, { error: "incorrect_client_credentials" }]
        : [401, { error: "invalid_client" }];
    if (!isRight)
      return isGitHub
        ? [200, { error: "bad_verification_code" }]
        : [400, { error: "invalid_grant" }];

    const access_token = `access-${randomUUID()}`;
    tokens.set(access_token, person);
    if (isGitHub) return [200, { access_token, token_type: "bearer", scope: "user:email" }];
    const { claims, signedBy = "usual" } = person;
    const iat = Math.floor(Date.now() / 1000);
    const usual = { iss: issuer, aud: asked.client_id, nonce: asked.nonce, iat, exp: iat + 300 };
    const id_token = await new SignJWT({ ...usual, ...claims })
      .setProtectedHeader({ alg: "ES256", kid: signedBy === "unpublished" ? "usual" : signedBy })
      .sign(KEYS[signedBy].privateKey);
    return [200, { access_token, id_token, token_type: "Bearer" }];
  }

  return Object.assign(state, {
    issuerOf: (name: string) => `${url}/${name}`,
    /** Sends that app's requests for the real services here. */
    serve(app) {
      wireOf(app.services).send = (target, options) =>
        fetchOutside(String(target).replace(/^https:\/\//, `${url}/`), options);
      return app;
    },
    /** The person's visit. Returns the URL that they are sent back to, with `person.query` added. */
    visit(authorizationUrl: string, person) {
      const { origin, host, pathname, searchParams } = new URL(authorizationUrl);
      const asked = Object.fromEntries(searchParams);
      const base = origin + pathname.replace(/\/authorize$/, "");
      const issuer = host === MICROSOFT ? `${base}/${person.claims?.tid}/v2.0` : base;
      const code = randomUUID();
      codes.set(code, { asked, person, issuer });
      const iss = host === MICROSOFT ? undefined : issuer;
      const query = Object.entries({ code, state: asked.state, iss, ...person.query });
      return `${asked.redirect_uri}?${new URLSearchParams(query.filter(([, value]) => value))}`;
    },
  });
}

export function settingsFor(name: string, more = {}) {
  const all = { CLIENT_ID: CLIENT.id, CLIENT_SECRET: CLIENT.secret, ...more };
  return Object.fromEntries(
    Object.entries(all).map(([suffix, value]) => [`PROVIDER_${name}_${suffix}`, value]),
  );
}
