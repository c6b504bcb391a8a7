import { decodeProtectedHeader, errors, type JWSHeaderParameters, jwtVerify } from "jose";
import { LRUCache } from "lru-cache";
import { GatehouseError } from "../../shared/errors.ts";
import { LIMITS } from "../../shared/limits.ts";
import type { Clock } from "../runtime/clock.ts";
import { type Claims, toClaims } from "./claims.ts";
import type { Follower } from "./follower.ts";
import type { KeySet, TrustedKey } from "./key-set.ts";
import type { RevocationList } from "./revocation-list.ts";

const CACHED_TOKENS = 10_000;
const CACHED_BYTES = 8 * 1024 * 1024;
const NOT_BEFORE_DRIFT_SECONDS = 30;

export interface TokenCheckerOptions {
  issuer: string | string[];
  audience: string | string[];
  keys: KeySet;
  clock: Clock;
  revocations?: RevocationList;
  /** Whatever keeps `keys` and `revocations` current. */
  follower?: Follower;
  /** A chance to fetch a key that was published a moment ago. */
  onUnknownKey?: () => Promise<void>;
}

interface Verified {
  claims: Readonly<Claims>;
  keyId: string;
}

/** Checks a token's signature once, and everything that can change on every call. */
export class TokenChecker {
  readonly cacheCounts: { hit: number; miss: number } = { hit: 0, miss: 0 };
  readonly #options: TokenCheckerOptions;
  readonly #verified = new LRUCache<string, Verified>({
    max: CACHED_TOKENS,
    maxSize: CACHED_BYTES,
    sizeCalculation: (_verified, token) => token.length,
  });
  /** All the tokens of one key have the same header. */
  #lastHeader: { encoded: string; decoded: JWSHeaderParameters } | undefined;

  constructor(options: TokenCheckerOptions) {
    this.#options = options;
  }

  async verify(token: string): Promise<Readonly<Claims>> {
    const { clock, follower, keys, revocations } = this.#options;
    if (follower?.isStale) await follower.requireFresh();

    const cached = this.#verified.get(token);
    this.cacheCounts[cached ? "hit" : "miss"]++;
    const { claims, keyId } = cached ?? (await this.#verifyAndCache(token));

    if (!keys.has(keyId)) throw new GatehouseError("token_invalid");
    if (clock() >= claims.exp * 1000) throw new GatehouseError("token_expired");
    if (revocations?.has(claims.sid)) throw new GatehouseError("token_revoked");
    return claims;
  }

  async #verifyAndCache(token: string): Promise<Verified> {
    const { keys, onUnknownKey } = this.#options;
    const header = this.#readHeader(token);
    let candidates = keys.candidates(header);
    if (candidates.length === 0 && onUnknownKey) {
      await onUnknownKey();
      candidates = keys.candidates(header);
    }
    for (const key of candidates) {
      const claims = await this.#claimsIfSignedBy(key, token);
      if (!claims) continue;
      const verified = { claims, keyId: key.id };
      this.#verified.set(token, verified);
      return verified;
    }
    throw new GatehouseError("token_invalid");
  }

  async #claimsIfSignedBy(key: TrustedKey, token: string): Promise<Readonly<Claims> | undefined> {
    const { issuer, audience, clock } = this.#options;
    try {
      const { payload } = await jwtVerify<{ exp: number }>(token, key.key, {
        algorithms: [key.algorithm],
        issuer,
        audience,
        requiredClaims: ["exp"],
        currentDate: new Date(clock()),
        // jose applies this to `exp` as well, but `verify` then checks that with no tolerance.
        clockTolerance: NOT_BEFORE_DRIFT_SECONDS,
      });
      return toClaims(payload);
    } catch (cause) {
      if (cause instanceof errors.JWSSignatureVerificationFailed) return undefined;
      const code = cause instanceof errors.JWTExpired ? "token_expired" : "token_invalid";
      throw new GatehouseError(code);
    }
  }

  #readHeader(token: string): JWSHeaderParameters {
    if (token.length > LIMITS.tokenBytes || !hasCanonicalSignature(token))
      throw new GatehouseError("token_invalid");
    const encoded = token.slice(0, token.indexOf("."));
    try {
      if (encoded !== this.#lastHeader?.encoded)
        this.#lastHeader = { encoded, decoded: decodeProtectedHeader(token) };
      return this.#lastHeader.decoded;
    } catch {
      throw new GatehouseError("token_invalid");
    }
  }
}

/** Base64's last character has spare bits, so an altered token could otherwise still verify. */
function hasCanonicalSignature(token: string): boolean {
  const signature = token.slice(token.lastIndexOf(".") + 1);
  return Buffer.from(signature, "base64url").toString("base64url") === signature;
}
