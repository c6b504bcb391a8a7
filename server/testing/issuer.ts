import { SignJWT } from "jose";
import { startHttpServer } from "./http-server.ts";
import { keyPair } from "./key-pair.ts";

/** What a verifier must be told, to accept the tokens of `foreignKey`. */
export const expected = { issuer: "https://issuer.example", audience: "api" };

export const inSeconds = (seconds: number) => Math.floor(Date.now() / 1000) + seconds;

/** Some other issuer's key. */
export function foreignKey(kid?: string) {
  const { privateKey, publicKey, publicPem } = keyPair("ES256");
  const sign = (claims = {}) =>
    new SignJWT({ iss: expected.issuer, aud: "api", sub: "ann", exp: inSeconds(600), ...claims })
      .setProtectedHeader({ alg: "ES256", kid })
      .sign(privateKey);
  return { sign, privateKey, publicPem, jwk: { ...publicKey.export({ format: "jwk" }), kid } };
}

export async function startKeyServer(...keys: unknown[]) {
  const state = { keys, requests: 0, isSilent: false };
  const { url, close } = await startHttpServer((_request, response) => {
    state.requests++;
    if (!state.isSilent) response.end(JSON.stringify({ keys: state.keys }));
  });
  return Object.assign(state, { jwksUrl: `${url}/jwks`, close });
}
