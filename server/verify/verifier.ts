import { GatehouseError } from "../../shared/errors.ts";
import { messageOf } from "../runtime/messages.ts";
import { type Claims, requireAnyRole } from "./claims.ts";
import { followGatehouse } from "./gatehouse-source.ts";
import { bearerToken, type RequestHeaders } from "./headers.ts";
import { followJwks } from "./jwks-source.ts";
import { algorithmOf, readPublicKey } from "./key-material.ts";
import { KeySet, type TrustedKey, trustSecret } from "./key-set.ts";
import { type VerifierOptions, withEnvironment } from "./options.ts";
import { TokenChecker, type TokenCheckerOptions } from "./token-checker.ts";

export interface Verifier {
  /** Rejects with a `GatehouseError` whose `code` says why. */
  verify(token: string): Promise<Readonly<Claims>>;
  /** Verifies a request's bearer token and, if roles are given, that it has one of them. */
  authenticate(headers: RequestHeaders | Headers, ...roles: string[]): Promise<Readonly<Claims>>;
  /** Stops polling. */
  close(): Promise<void>;
}

export async function createVerifier(options: VerifierOptions = {}): Promise<Verifier> {
  const source = await openSource({ clock: Date.now, ...withEnvironment(options, process.env) });
  const checker = new TokenChecker(source);

  async function verify(token: string | undefined): Promise<Readonly<Claims>> {
    if (!token) throw new GatehouseError("token_missing");
    return checker.verify(token);
  }

  return {
    verify,
    async authenticate(headers, ...roles) {
      const plain = headers instanceof Headers ? Object.fromEntries(headers) : headers;
      const claims = await verify(bearerToken(plain));
      if (roles.length > 0) requireAnyRole(claims, roles);
      return claims;
    },
    close: async () => source.follower?.stop(),
  };
}

async function openSource(
  options: VerifierOptions & Pick<TokenCheckerOptions, "clock">,
): Promise<TokenCheckerOptions> {
  const { url, jwksUrl, publicKey, secret, issuer, audience, clock } = options;
  if ([url ?? secret, jwksUrl, publicKey].filter(Boolean).length !== 1) {
    throw new Error(
      "Give createVerifier one of url, jwksUrl, publicKey and secret, or set GATEHOUSE_URL, JWT_JWKS_URL, JWT_PUBLIC_KEY or JWT_SECRET.",
    );
  }
  if (options.cacheFile && !jwksUrl) throw new Error("cacheFile works only with jwksUrl.");
  const fixedKey = await readFixedKey(options);
  if (url) return followGatehouse({ ...options, url }, fixedKey);

  // Without both, a token that the same issuer made for some other service would pass.
  if (!issuer?.length || !audience?.length)
    throw new Error("Give createVerifier an issuer and an audience.");
  if (jwksUrl) return { issuer, audience, clock, ...(await followJwks({ ...options, jwksUrl })) };
  const keys = new KeySet();
  keys.replace(fixedKey ? [fixedKey] : []);
  return { issuer, audience, clock, keys };
}

async function readFixedKey(options: VerifierOptions): Promise<TrustedKey | undefined> {
  const { secret, publicKey, algorithm } = options;
  if (secret) {
    if (secret.length < 32) throw new Error("The secret must be 32 characters or more.");
    // Anyone who had the public key could sign with it.
    if (secret.includes("-----BEGIN"))
      throw new Error("The secret is a PEM. Give it as publicKey.");
    return trustSecret(secret, algorithm);
  }
  if (!publicKey) return undefined;
  try {
    const key = readPublicKey(publicKey);
    const usual = algorithmOf(key);
    if (!usual) throw new Error("must be RSA of 2048 bits or more, a NIST curve or Ed25519");
    return { id: "publicKey", kid: undefined, algorithm: algorithm ?? usual, key };
  } catch (error) {
    throw new Error(`The public key ${messageOf(error)}.`);
  }
}
