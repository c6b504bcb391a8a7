import { type Clock, SECOND, toSeconds } from "../runtime/clock.ts";
import type { Feed } from "./feed.ts";
import { Follower } from "./follower.ts";
import { KeySet, type TrustedKey } from "./key-set.ts";
import type { VerifierOptions } from "./options.ts";
import { fetchKeyed, syncWithCooldown, trustJwks } from "./remote.ts";
import { RevocationList } from "./revocation-list.ts";
import type { TokenCheckerOptions } from "./token-checker.ts";

/** With the server's own pause of the same length, a ban arrives in about half a second at worst. */
const POLL_PAUSE_MS = 250;

/** Follows a Gatehouse's keys and revocations. Resolves once it has caught up. */
export async function followGatehouse(
  options: VerifierOptions & { url: string; clock: Clock },
  secret: TrustedKey | undefined,
): Promise<TokenCheckerOptions> {
  const { clock, maxStaleness = 60, onError } = options;
  const maxAgeSeconds = typeof maxStaleness === "string" ? toSeconds(maxStaleness) : maxStaleness;
  if (!(maxAgeSeconds >= 1)) throw new Error("maxStaleness must be one second or more.");

  const url = new URL("api/v1/revocations", options.url.replace(/\/*$/, "/"));
  const keys = new KeySet();
  const revocations = new RevocationList(clock);
  let latest: Feed | undefined;

  async function pull(): Promise<void> {
    do {
      url.searchParams.set("cursor", latest?.cursor ?? "");
      const feed = await fetchKeyed<Feed>(url);
      revocations.add(feed.data);
      if (JSON.stringify(feed.keys) !== JSON.stringify(latest?.keys)) {
        // A secret counts only while Gatehouse signs with one, which is when it publishes no key.
        keys.replace(feed.keys.length === 0 && secret ? [secret] : trustJwks(feed.keys));
      }
      latest = feed;
    } while (latest.has_more);
    revocations.forgetOld();
  }

  const follower = new Follower({
    pull,
    pauseMs: POLL_PAUSE_MS,
    maxAgeMs: maxAgeSeconds * SECOND,
    clock,
    onChange: (error) => error && onError?.(error),
  });
  await follower.sync();
  if (latest?.keys.length === 0 && !secret) {
    throw new Error("This Gatehouse signs with JWT_SECRET. Give createVerifier that `secret` too.");
  }
  follower.start();

  return {
    get issuer() {
      return options.issuer ?? latest?.issuer ?? [];
    },
    get audience() {
      return options.audience ?? latest?.audience ?? [];
    },
    keys,
    revocations,
    follower,
    clock,
    onUnknownKey: syncWithCooldown(follower, POLL_PAUSE_MS, clock),
  };
}
