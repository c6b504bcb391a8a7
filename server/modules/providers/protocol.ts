import { decodeProtectedHeader } from "jose";
import type { Configuration, CustomFetch, ServerMetadata } from "openid-client";
import { type Config, hashToken, z } from "../../index.ts";
import type { Answer, Provider } from "./dialects/dialect.ts";
import { discover } from "./discovery.ts";
import { causesOf } from "./faults.ts";
import { fetchFor, type Installation } from "./wire.ts";

/** What ties a provider's answer to one request. */
export interface Challenge {
  verifier: string;
  nonce: string;
  /** When the person must prove themselves anew: the time from which that counts. */
  freshSince?: number;
}

export function urlOf({ publicUrl }: Config, name: string, step: "start" | "callback"): string {
  return `${publicUrl}/api/v1/auth/providers/${name}/${step}`;
}

/** All but its `state`. */
export async function authorizationUrl(
  installation: Installation,
  provider: Provider,
  { verifier, nonce, freshSince }: Challenge,
): Promise<URL> {
  const { scope, canAskAgain } = provider.dialect;
  const { metadata } = await discover(installation, provider);
  const configuration = await configure(provider, metadata, fetchFor(installation));
  const again = canAskAgain ? { prompt: "login", max_age: "0" } : { prompt: "select_account" };
  return (await import("openid-client")).buildAuthorizationUrl(configuration, {
    redirect_uri: urlOf(installation.config, provider.name, "callback"),
    scope,
    code_challenge: hashToken(verifier),
    code_challenge_method: "S256",
    ...(isOpenId(provider) && { nonce }),
    ...(freshSince !== undefined && (again as Record<string, string>)),
  });
}

const otherIssuer = z.object({
  claim: z.literal("iss"),
  claims: z.object({ iss: z.string(), tid: z.unknown().optional() }),
});

/** Trades the callback's code for tokens, and checks them. The caller has checked `state`. */
export async function exchange(
  installation: Installation,
  provider: Provider,
  { verifier, nonce }: Challenge,
  query: URLSearchParams,
): Promise<Answer> {
  const client = await import("openid-client");
  const published = await discover(installation, provider);
  const send = withOneExchange(fetchFor(installation));
  const callback = new URL(`${urlOf(installation.config, provider.name, "callback")}?${query}`);

  async function redeem(metadata: ServerMetadata): Promise<Answer> {
    const configuration = await configure(provider, metadata, send);
    if (published.keys) client.setJwksCache(configuration, published.keys);
    const tokens = await client.authorizationCodeGrant(configuration, callback, {
      pkceCodeVerifier: verifier,
      expectedState: client.skipStateCheck,
      ...(isOpenId(provider) && { expectedNonce: nonce, idTokenExpected: true }),
    });
    published.keys = client.getJwksCache(configuration);
    const { access_token, id_token } = tokens;
    const claims = tokens.claims();
    const kid = id_token && decodeProtectedHeader(id_token).kid;
    return {
      claims: claims ?? {},
      key: published.keys?.jwks.keys.find((key) => key.kid === kid),
      userInfo: async () =>
        claims && metadata.userinfo_endpoint
          ? client.fetchUserInfo(configuration, access_token, claims.sub)
          : {},
      async get(url) {
        const target = new URL(url);
        const reply = await client.fetchProtectedResource(
          configuration,
          access_token,
          target,
          "GET",
        );
        if (!reply.ok) throw new Error(`${target.pathname} answered ${reply.status}.`);
        return reply.json();
      },
    };
  }

  return redeem(published.metadata).catch((error: unknown) => {
    const [other] = causesOf(error).flatMap((cause) => otherIssuer.safeParse(cause).data ?? []);
    if (!other || !provider.dialect.isAlias?.(other.claims.iss, other.claims.tid)) throw error;
    // The library knows one name for an issuer, so it checks the same tokens anew under the other.
    // The callback's own `iss` has passed already.
    callback.searchParams.set("iss", other.claims.iss);
    return redeem({ ...published.metadata, issuer: other.claims.iss });
  });
}

/** A code works once, so a second check of its tokens is given the first reply. */
function withOneExchange(send: CustomFetch): CustomFetch {
  let tokens: Promise<Response> | undefined;
  return async (url, options) => {
    if (options.method !== "POST") return send(url, options);
    tokens ??= send(url, options);
    return (await tokens).clone();
  };
}

function isOpenId({ dialect }: Provider): boolean {
  return typeof dialect.server === "string";
}

async function configure(
  { clientId, clientSecret }: Provider,
  metadata: ServerMetadata,
  send: CustomFetch,
): Promise<Configuration> {
  const client = await import("openid-client");
  // Providers disagree on how Basic credentials are encoded, so that is the second choice.
  const takesPost = metadata.token_endpoint_auth_methods_supported?.includes("client_secret_post");
  const secret = (takesPost === false ? client.ClientSecretBasic : client.ClientSecretPost)(
    clientSecret,
  );
  const configuration = new client.Configuration(metadata, clientId, undefined, secret);
  configuration[client.customFetch] = send;
  // Without this, it would not check the ID token's signature.
  client.enableNonRepudiationChecks(configuration);
  // The settings allow that only on loopback.
  if (metadata.issuer.startsWith("http:")) client.allowInsecureRequests(configuration);
  return configuration;
}
