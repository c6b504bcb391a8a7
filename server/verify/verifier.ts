import { GatehouseError } from "../../shared/errors.ts";
import type { Authenticator } from "./authenticator.ts";
import { type Claims, requireAnyRole } from "./claims.ts";
import { withEnvironment } from "./environment.ts";
import { fixedPublicKey, secretKeys } from "./fixed-source.ts";
import { followGatehouse } from "./gatehouse-source.ts";
import { bearerToken, type RequestHeaders } from "./headers.ts";
import { followJwks } from "./jwks-source.ts";
import { keyChecker } from "./key-lookups.ts";
import { KeySet } from "./key-set.ts";
import { checkOptions, checkSource } from "./option-checks.ts";
import type { VerifierOptions } from "./options.ts";
import { hasPrefix } from "./prefixed-tokens.ts";
import { describeResource, type ProtectedResource } from "./protected-resource.ts";
import * as refusals from "./refusals.ts";
import { requiringScopes } from "./scopes.ts";
import { TokenChecker, type TokenCheckerOptions } from "./token-checker.ts";

export interface Verifier extends Authenticator {
  /** Rejects with a `GatehouseError` whose `message` names the cause. Reply with `publicMessage`. */
  verify(token: string): Promise<Readonly<Claims>>;
  /** Give this to a guard in place of the verifier, and a token needs every one of the scopes. */
  withScopes(...scopes: string[]): Authenticator;
  /** The same for an MCP server, or any API whose clients find out by themselves where to sign in. */
  asResource(...scopes: string[]): ProtectedResource;
  /** Stops polling. */
  close(): Promise<void>;
}

export async function createVerifier(given: VerifierOptions = {}): Promise<Verifier> {
  checkOptions(given);
  const options = withEnvironment(given, process.env);
  const source = await openSource({ ...options, clock: options.clock ?? Date.now });
  const checker = new TokenChecker(source);
  const checkKey = options.url && keyChecker(options.url, source);
  const check = (token: string): Promise<Readonly<Claims>> =>
    checkKey && hasPrefix(token) ? checkKey(token) : checker.verify(token);

  async function verify(token: string): Promise<Readonly<Claims>> {
    if (!token) throw refusals.noToken();
    return check(token);
  }

  async function authenticate(
    headers: RequestHeaders | Headers,
    ...roles: string[]
  ): Promise<Readonly<Claims>> {
    const authorization =
      headers instanceof Headers ? (headers.get("authorization") ?? "") : headers.authorization;
    const token = bearerToken({ authorization });
    if (!token) throw refusals.noBearerToken(authorization);
    const claims = await check(token);
    if (roles.length > 0) requireAnyRole(claims, roles);
    return claims;
  }

  const reporting = reporterTo(options.onRefusal);
  const requiring = (scopes: string[], metadataUrl?: string): Authenticator => ({
    authenticate: reporting(requiringScopes({ authenticate }, scopes, metadataUrl).authenticate),
  });
  return {
    verify: reporting(verify),
    authenticate: reporting(authenticate),
    withScopes: (...scopes) => requiring(scopes),
    asResource: (...scopes) => describeResource(source.provider, scopes, requiring),
    close: async () => source.follower?.stop(),
  };
}

type Check<Given extends unknown[]> = (...given: Given) => Promise<Readonly<Claims>>;

function reporterTo(
  onRefusal: VerifierOptions["onRefusal"],
): <Given extends unknown[]>(check: Check<Given>) => Check<Given> {
  if (!onRefusal) return (check) => check;
  return (check) =>
    (...given) =>
      check(...given).catch((error: unknown) => {
        if (error instanceof GatehouseError) onRefusal(error);
        throw error;
      });
}

async function openSource(
  options: VerifierOptions & Pick<TokenCheckerOptions, "clock">,
): Promise<TokenCheckerOptions> {
  checkSource(options);
  const { url, jwksUrl, publicKey, secret, issuer, audience, algorithm } = options;
  if (url) return followGatehouse({ ...options, url }, secret ? await secretKeys(secret) : []);

  // Without both, a token that the same issuer made for some other service would pass.
  const { allowMissingAudience, clock } = options;
  if (!issuer || !(audience || allowMissingAudience)) {
    throw new Error(
      "Give createVerifier an issuer and an audience. If the issuer sends no `aud`, set allowMissingAudience.",
    );
  }
  const rules = { issuer, audience: audience ?? [], allowMissingAudience, clock };
  if (jwksUrl) return { ...rules, ...(await followJwks({ ...options, jwksUrl })) };
  const keys = new KeySet();
  if (secret) keys.replace(await secretKeys(secret, algorithm));
  if (publicKey) keys.replace([fixedPublicKey(publicKey, algorithm)]);
  return { ...rules, keys };
}
