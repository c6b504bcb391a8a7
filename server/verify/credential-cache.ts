import { LRUCache } from "lru-cache";
import { MAX_TOKEN_SECONDS } from "../../shared/limits.ts";
import { type Clock, SECOND } from "../runtime/clock.ts";
import type { Follower } from "./follower.ts";
import type { RevocationList } from "./revocation-list.ts";

const CACHED_CREDENTIALS = 10_000;

/** What a credential that is no JWT turned out to stand for. */
export interface Found<Value> {
  value: Value;
  /** The session whose end withdraws it. */
  sessionId: number;
  /** When it must be looked up again, in milliseconds. That is after an hour at the latest. */
  until?: number;
}

interface Sources {
  clock: Clock;
  revocations: RevocationList;
  follower: Follower;
}

/** Looks a credential up on first sight, and from then on checks it in memory, as a JWT is checked. */
export class CredentialCache<Value> {
  readonly #sources: Sources;
  readonly #known = new LRUCache<string, Required<Found<Value>>>({ max: CACHED_CREDENTIALS });
  readonly #lookups = new Map<string, Promise<Found<Value> | undefined>>();

  constructor(sources: Sources) {
    this.#sources = sources;
  }

  /** `lookUp` is called again once the session has ended. It must limit how often it can be made to fail. */
  async check(
    credential: string,
    lookUp: () => Promise<Found<Value> | undefined>,
  ): Promise<Value | undefined> {
    const { clock, follower, revocations } = this.#sources;
    if (follower.isStale) await follower.requireFresh();
    const known = this.#known.get(credential);
    if (known && clock() < known.until && !revocations.has(known.sessionId)) return known.value;

    const lookup = this.#lookups.get(credential) ?? this.#learn(credential, lookUp);
    this.#lookups.set(credential, lookup);
    const found = await lookup.finally(() => this.#lookups.delete(credential));
    return found && !revocations.has(found.sessionId) ? found.value : undefined;
  }

  async #learn(
    credential: string,
    lookUp: () => Promise<Found<Value> | undefined>,
  ): Promise<Found<Value> | undefined> {
    // A revocation is forgotten soon after this, and the entry must have gone by then.
    const latest = this.#sources.clock() + MAX_TOKEN_SECONDS * SECOND;
    this.#known.delete(credential);
    const found = await lookUp();
    if (found)
      this.#known.set(credential, { ...found, until: Math.min(found.until ?? latest, latest) });
    return found;
  }
}
