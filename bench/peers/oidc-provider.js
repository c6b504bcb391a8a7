import { generateKeyPairSync } from "node:crypto";
import Provider from "oidc-provider";

const { PORT, SECRET } = process.env;
const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
// Its access tokens are JWTs only for a resource server that asks for them.
const resourceServer = { scope: "", accessTokenFormat: "jwt", jwt: { sign: { alg: "RS256" } } };

new Provider(`http://127.0.0.1:${PORT}`, {
  clients: [
    {
      client_id: "bench",
      client_secret: SECRET,
      token_endpoint_auth_method: "client_secret_post",
      grant_types: ["client_credentials"],
      redirect_uris: [],
      response_types: [],
    },
  ],
  jwks: { keys: [privateKey.export({ format: "jwk" })] },
  routes: { token: "/oauth/token" },
  ttl: { ClientCredentials: 900 },
  features: {
    clientCredentials: { enabled: true },
    devInteractions: { enabled: false },
    resourceIndicators: {
      defaultResource: () => "https://api.example",
      getResourceServerInfo: () => resourceServer,
    },
  },
}).listen(PORT, "127.0.0.1");
