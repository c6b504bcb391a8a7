import { LRUCache } from "lru-cache";
import type { Clock } from "../runtime/clock.ts";
import type { Claims } from "./claims.ts";
import type { KeySet } from "./key-set.ts";

/** Of the tokens' own text. That is about 130,000 of the usual size. */
const CACHED_BYTES = 96 * 1024 * 1024;
/** A small token still costs an entry and its claims. */
const SMALLEST_BYTES = 700;

export interface Verified {
  claims: Readonly<Claims>;
  keys: KeySet;
  keyId: string;
}

/** The tokens whose signatures have been checked. It grows with those in use, and no further. */
export class TokenCache {
  readonly #clock: Clock;
  readonly #verified: LRUCache<string, Verified>;

  constructor(clock: Clock, maxBytes: number = CACHED_BYTES) {
    this.#clock = clock;
    this.#verified = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: (_verified, token) => Math.max(token.length, SMALLEST_BYTES),
    });
  }

  get(token: string): Verified | undefined {
    return this.#verified.get(token);
  }

  add(token: string, verified: Verified): void {
    // Two for each that comes, so that the cache shrinks again after a busy hour.
    this.#dropOldestIfExpired();
    this.#dropOldestIfExpired();
    // A copy, since a token that was cut from a Cookie header keeps all of that header alive.
    this.#verified.set(structuredClone(token), verified);
  }

  #dropOldestIfExpired(): void {
    const [oldest] = this.#verified.rvalues();
    if (oldest && this.#clock() >= oldest.claims.exp * 1000) this.#verified.pop();
  }
}
