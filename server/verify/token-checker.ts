import {
  decodeJwt,
  decodeProtectedHeader,
  errors,
  type JWSHeaderParameters,
  jwtVerify,
} from "jose";
import { LIMITS } from "../../shared/limits.ts";
import type { Clock } from "../runtime/clock.ts";
import { type Claims, toClaims } from "./claims.ts";
import type { Follower } from "./follower.ts";
import type { KeySet, TrustedKey } from "./key-set.ts";
import * as refusals from "./refusals.ts";
import type { RevocationList } from "./revocation-list.ts";
import { TokenCache, type Verified } from "./token-cache.ts";

const NOT_BEFORE_DRIFT_SECONDS = 30;

/** Keys, and what a token that they signed must say. */
export interface Trust {
  issuer: string | string[];
  audience: string | string[];
  /** A token that names no audience passes. One that names some must still name ours. */
  allowMissingAudience?: boolean;
  keys: KeySet;
}

export interface TokenCheckerOptions extends Trust {
  /** If given, it alone judges OAuth access tokens, and it judges nothing else. */
  provider?: Trust;
  clock: Clock;
  revocations?: RevocationList;
  /** Whatever keeps `keys` and `revocations` current. */
  follower?: Follower;
  /** A chance to fetch a key that was published a moment ago. */
  onUnknownKey?: () => Promise<void>;
}

/** Checks a token's signature once, and everything that can change on every call. */
export class TokenChecker {
  readonly cacheCounts: { hit: number; miss: number } = { hit: 0, miss: 0 };
  readonly #options: TokenCheckerOptions;
  readonly #verified: TokenCache;
  /** All the tokens of one key have the same header. */
  #lastHeader: { encoded: string; decoded: JWSHeaderParameters } | undefined;

  constructor(options: TokenCheckerOptions) {
    this.#options = options;
    this.#verified = new TokenCache(options.clock);
  }

  async verify(token: string): Promise<Readonly<Claims>> {
    const { clock, follower, revocations } = this.#options;
    if (follower?.isStale) await follower.requireFresh();

    const cached = this.#verified.get(token);
    this.cacheCounts[cached ? "hit" : "miss"]++;
    const { claims, keys, keyId } = cached ?? (await this.#verifyAndCache(token));

    if (!keys.has(keyId)) throw refusals.keyWithdrawn();
    if (clock() >= claims.exp * 1000) throw refusals.expired(claims.exp, clock());
    if (revocations?.has(claims.sid)) throw refusals.sessionEnded();
    return claims;
  }

  async #verifyAndCache(token: string): Promise<Verified> {
    const { provider, onUnknownKey } = this.#options;
    const header = this.#readHeader(token);
    const trust = provider && isOAuthAccessToken(header) ? provider : this.#options;
    if (trust !== provider && header.kid && provider?.keys.candidates(header).length)
      throw refusals.notAnAccessToken(header);

    const { keys } = trust;
    let candidates = keys.candidates(header);
    if (candidates.length === 0 && onUnknownKey) {
      await onUnknownKey();
      candidates = keys.candidates(header);
    }
    for (const key of candidates) {
      const claims = await this.#claimsIfSignedBy(key, token, trust);
      if (!claims) continue;
      const verified = { claims, keys, keyId: key.id };
      this.#verified.add(token, verified);
      return verified;
    }
    throw candidates.length > 0
      ? refusals.wrongSignature()
      : refusals.noKey(header, keys.algorithms);
  }

  async #claimsIfSignedBy(
    key: TrustedKey,
    token: string,
    { issuer, audience, allowMissingAudience }: Trust,
  ): Promise<Readonly<Claims> | undefined> {
    const { clock } = this.#options;
    try {
      const skipsAudience = allowMissingAudience && !("aud" in decodeJwt(token));
      const { payload } = await jwtVerify<{ exp: number }>(token, key.key, {
        algorithms: [key.algorithm],
        issuer,
        audience: skipsAudience ? undefined : audience,
        requiredClaims: ["exp"],
        currentDate: new Date(clock()),
        // jose applies this to `exp` as well, but `verify` then checks that with no tolerance.
        clockTolerance: NOT_BEFORE_DRIFT_SECONDS,
      });
      return toClaims(payload);
    } catch (cause) {
      if (cause instanceof errors.JWSSignatureVerificationFailed) return undefined;
      throw refusals.fromJose(cause, { issuer, audience, now: clock() });
    }
  }

  #readHeader(token: string): JWSHeaderParameters {
    if (token.length > LIMITS.tokenBytes) throw refusals.tooLong(token);
    if (!hasCanonicalSignature(token)) throw refusals.malformed(token, "signature");
    const encoded = token.slice(0, token.indexOf("."));
    try {
      if (encoded !== this.#lastHeader?.encoded)
        this.#lastHeader = { encoded, decoded: decodeProtectedHeader(token) };
      return this.#lastHeader.decoded;
    } catch {
      throw refusals.malformed(token, "header");
    }
  }
}

/** RFC 9068 section 4. The same keys sign ID tokens and logout tokens, which only `typ` tells apart. */
function isOAuthAccessToken({ typ }: JWSHeaderParameters): boolean {
  return typeof typ === "string" && /^(application\/)?at\+jwt$/i.test(typ);
}

/** Base64's last character has spare bits, so an altered token could otherwise still verify. */
function hasCanonicalSignature(token: string): boolean {
  const signature = token.slice(token.lastIndexOf(".") + 1);
  return Buffer.from(signature, "base64url").toString("base64url") === signature;
}
