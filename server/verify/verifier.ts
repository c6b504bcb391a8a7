import { GatehouseError } from "../../shared/errors.ts";
import { type Claims, requireAnyRole } from "./claims.ts";
import { withEnvironment } from "./environment.ts";
import { fixedPublicKey, secretKeys } from "./fixed-source.ts";
import { followGatehouse } from "./gatehouse-source.ts";
import { bearerToken, type RequestHeaders } from "./headers.ts";
import { followJwks } from "./jwks-source.ts";
import { KeySet } from "./key-set.ts";
import { checkOptions, checkSource } from "./option-checks.ts";
import type { VerifierOptions } from "./options.ts";
import * as refusals from "./refusals.ts";
import { TokenChecker, type TokenCheckerOptions } from "./token-checker.ts";

export interface Verifier {
  /** Rejects with a `GatehouseError` whose `message` names the cause. Reply with `publicMessage`. */
  verify(token: string): Promise<Readonly<Claims>>;
  /** Verifies a request's bearer token and, if roles are given, that it has one of them. */
  authenticate(headers: RequestHeaders | Headers, ...roles: string[]): Promise<Readonly<Claims>>;
  /** Stops polling. */
  close(): Promise<void>;
}

/** All that a guard needs. The library's `gatehouse.verifier` is one too. */
export type Authenticator = Pick<Verifier, "authenticate">;

export async function createVerifier(given: VerifierOptions = {}): Promise<Verifier> {
  checkOptions(given);
  const options = withEnvironment(given, process.env);
  const source = await openSource({ ...options, clock: options.clock ?? Date.now });
  const checker = new TokenChecker(source);

  async function verify(token: string): Promise<Readonly<Claims>> {
    if (!token) throw refusals.noToken();
    return checker.verify(token);
  }

  async function authenticate(
    headers: RequestHeaders | Headers,
    ...roles: string[]
  ): Promise<Readonly<Claims>> {
    const authorization =
      headers instanceof Headers ? (headers.get("authorization") ?? "") : headers.authorization;
    const token = bearerToken({ authorization });
    if (!token) throw refusals.noBearerToken(authorization);
    const claims = await checker.verify(token);
    if (roles.length > 0) requireAnyRole(claims, roles);
    return claims;
  }

  const close = async (): Promise<void> => source.follower?.stop();
  const { onRefusal } = options;
  if (!onRefusal) return { verify, authenticate, close };

  const report = (error: unknown): never => {
    if (error instanceof GatehouseError) onRefusal(error);
    throw error;
  };
  return {
    verify: (token) => verify(token).catch(report),
    authenticate: (headers, ...roles) => authenticate(headers, ...roles).catch(report),
    close,
  };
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
