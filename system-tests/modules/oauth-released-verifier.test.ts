import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import * as oidc from "openid-client";
import { expect, onTestFinished, test } from "vitest";
import { startHttpServer } from "../../server/testing/http-server.ts";
import { GENERATED_KEYS, SECRET } from "../../server/testing/settings.ts";
import { createVerifier } from "../../server/verify/index.ts";
import { checkOutRelease, RELEASES } from "../support/release.ts";
import { signedInPerson } from "./oauth/person.ts";
import { startProvider } from "./oauth/provider.ts";

const RESOURCE = "https://notes.example/api";
const REDIRECT = "https://app.example/callback";

/** One live token of each kind that the provider makes. */
async function providerTokens(gatehouse) {
  let logoutToken = "";
  const app = await startHttpServer(async (request, response) => {
    logoutToken = new URLSearchParams(await text(request)).get("logout_token");
    response.end();
  });
  const { body } = await (await gatehouse.signUpAdmin()).post("/api/v1/oauth-clients", {
    client_id: "app",
    client_name: "App",
    redirect_uris: [REDIRECT],
    grant_types: ["authorization_code", "refresh_token", "client_credentials"],
    backchannel_logout_uri: app.url,
  });
  const config = await oidc.discovery(
    new URL(gatehouse.url),
    "app",
    undefined,
    oidc.ClientSecretBasic(body.client_secret),
    { execute: [oidc.allowInsecureRequests] },
  );
  const ann = await signedInPerson(gatehouse, "ann");
  async function approve(more = {}) {
    const asked = { redirect_uri: REDIRECT, scope: "openid roles", ...more };
    return (await ann.open(oidc.buildAuthorizationUrl(config, asked), REDIRECT)).url;
  }
  const grant = async (more) => oidc.authorizationCodeGrant(config, await approve(more));

  await oidc.tokenRevocation(config, (await grant()).refresh_token);
  await expect.poll(() => logoutToken, { timeout: 10_000 }).toBeTruthy();
  const { access_token, id_token, refresh_token } = await grant();
  return {
    "access token": access_token,
    "resource's token": (await grant({ resource: RESOURCE })).access_token,
    "client's own token": (await oidc.clientCredentialsGrant(config)).access_token,
    "ID token": id_token,
    "logout token": logoutToken,
    "refresh token": refresh_token,
    code: (await approve()).searchParams.get("code"),
  };
}

test.each([
  ["JWT_SECRET", {}, { secret: SECRET }],
  ["generated keys", GENERATED_KEYS, {}],
])(
  "with %s, the released verifier takes ordinary tokens and none of the provider's",
  async (_, settings, key) => {
    const command = (await checkOutRelease(RELEASES["0.1.0"])).at(-1);
    const released = await import(join(dirname(command), "verify/index.ts"));
    const gatehouse = await startProvider({ ...settings, OAUTH_RESOURCES: RESOURCE });
    const tokens = {
      ...(await providerTokens(gatehouse)),
      ordinary: (await gatehouse.signUp("bob")).token,
    };

    async function takenBy(create, options) {
      const verifier = await create({ url: gatehouse.url, ...options });
      onTestFinished(verifier.close);
      const outcomes = await Promise.allSettled(Object.values(tokens).map(verifier.verify));
      return Object.keys(tokens).filter((_name, index) => outcomes[index].status === "fulfilled");
    }

    // Even when its issuer and audiences are the very ones that those tokens have.
    const widest = { ...key, issuer: gatehouse.url, audience: ["gatehouse", "app", RESOURCE] };
    expect(await takenBy(released.createVerifier, key)).toEqual(["ordinary"]);
    expect(await takenBy(released.createVerifier, widest)).toEqual(["ordinary"]);

    expect(await takenBy(createVerifier, { ...key, audience: "gatehouse" })).toEqual(["ordinary"]);
    expect(await takenBy(createVerifier, { audience: RESOURCE })).toEqual(["resource's token"]);
    expect(await takenBy(createVerifier, widest)).toEqual([
      "access token",
      "resource's token",
      "client's own token",
      "ordinary",
    ]);
  },
);
