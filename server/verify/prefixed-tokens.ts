import { setTimeout as sleep } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { LRUCache } from "lru-cache";
import { GatehouseError } from "../../shared/errors.ts";
import { type Clock, SECOND } from "../runtime/clock.ts";
import { CredentialCache, type Found } from "./credential-cache.ts";

// A bearer token that is no JWT: a module's prefix, 56 hex digits, and the CRC-32 of both as 8 more.
const PREFIX = /^[a-z]{2,8}_/;
const SHAPE = /^[a-z]{2,8}_[0-9a-f]{64}$/;

/** A token that is sent again and again costs one lookup in this time. */
const REFUSAL_MS = SECOND;
/** The node that was asked may not have heard yet that the session has ended. It polls this often. */
const RETRY_PAUSES_MS = [0, 250, 500];

/** No JWT has one: its header's JSON does not begin that way in base64. */
export function hasPrefix(token: string): boolean {
  return PREFIX.test(token);
}

export function withChecksum(start: string): string {
  return start + crc32(start).toString(16).padStart(8, "0");
}

/** Checks such tokens: by checksum, then by one lookup, and from then on in memory. */
export class PrefixedTokens<Value> {
  readonly #clock: Clock;
  readonly #accepted: CredentialCache<Value>;
  readonly #refused = new LRUCache<string, { error: GatehouseError; at: number }>({ max: 10_000 });

  constructor(sources: ConstructorParameters<typeof CredentialCache>[0]) {
    this.#clock = sources.clock;
    this.#accepted = new CredentialCache(sources);
  }

  /** `lookUp` refuses by throwing. Such a token outlives its session, so it is then looked up anew. */
  async check(token: string, lookUp: () => Promise<Found<Value>>): Promise<Value> {
    for (let tries = 0; ; tries++) {
      const value = await this.#accepted.check(token, () => this.#lookUp(token, lookUp));
      if (value) return value;
      const pauseMs = RETRY_PAUSES_MS[tries];
      const diagnosis = "Each session that the token was given had ended already.";
      if (pauseMs === undefined) throw new GatehouseError("unavailable", { diagnosis });
      await sleep(pauseMs);
    }
  }

  async #lookUp(token: string, lookUp: () => Promise<Found<Value>>): Promise<Found<Value>> {
    if (!SHAPE.test(token) || withChecksum(token.slice(0, -8)) !== token) {
      const diagnosis = "The key's checksum is wrong: it was cut short or mistyped.";
      throw new GatehouseError("token_invalid", { diagnosis });
    }
    const at = this.#clock();
    const refusal = this.#refused.get(token);
    if (refusal && Math.abs(at - refusal.at) < REFUSAL_MS) throw refusal.error;
    try {
      return await lookUp();
    } catch (error) {
      if (error instanceof GatehouseError && error.status === 401)
        this.#refused.set(token, { error, at });
      throw error;
    }
  }
}
