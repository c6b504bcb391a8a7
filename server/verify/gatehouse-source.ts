import type { Clock } from "../runtime/clock.ts";
import type { Feed } from "./feed.ts";
import { Follower } from "./follower.ts";
import { KeySet, type TrustedKey } from "./key-set.ts";
import { refuseUnusedAlgorithm, stalenessMs } from "./option-checks.ts";
import type { VerifierOptions } from "./options.ts";
import { fetchKeyed, syncWithCooldown, trustJwks } from "./remote.ts";
import { RevocationList } from "./revocation-list.ts";
import type { TokenCheckerOptions } from "./token-checker.ts";

/** With the server's own pause of the same length, a ban arrives in about half a second at worst. */
const POLL_PAUSE_MS = 250;

/** Follows a Gatehouse's keys and revocations. Resolves once it has caught up. */
export async function followGatehouse(
  options: VerifierOptions & { url: string; clock: Clock },
  secret: TrustedKey[],
): Promise<TokenCheckerOptions> {
  const { algorithm, clock, maxStaleness = 60, onError } = options;
  const url = new URL("api/v1/revocations", options.url.replace(/\/*$/, "/"));
  const audiences = [options.audience ?? []].flat();
  const keys = new KeySet();
  const providerKeys = new KeySet();
  const revocations = new RevocationList(clock);
  let latest: Feed | undefined;
  let offered: TrustedKey[] = [];
  let offeredByProvider: TrustedKey[] = [];
  const isAllowed = (key: TrustedKey): boolean => !algorithm || key.algorithm === algorithm;

  async function pull(): Promise<void> {
    do {
      url.searchParams.set("cursor", latest?.cursor ?? "");
      const feed = await fetchKeyed<Feed>(url);
      revocations.add(feed.data);
      if (JSON.stringify(feed.keys) !== JSON.stringify(latest?.keys)) {
        // A secret counts only while Gatehouse signs with one, which is when it publishes no key.
        offered = feed.keys.length === 0 ? secret : trustJwks(feed.keys);
        keys.replace(offered.filter(isAllowed));
      }
      if (JSON.stringify(feed.provider) !== JSON.stringify(latest?.provider)) {
        offeredByProvider = trustJwks(feed.provider?.keys ?? []);
        providerKeys.replace(offeredByProvider.filter(isAllowed));
      }
      latest = feed;
    } while (latest.has_more);
    revocations.forgetOld();
  }

  /** A service that names Gatehouse's own audience has not asked for any OAuth token. */
  const oauthAudiences = (): string[] => audiences.filter((name) => name !== latest?.audience);

  const follower = new Follower({
    pull,
    pauseMs: POLL_PAUSE_MS,
    maxAgeMs: stalenessMs(maxStaleness),
    clock,
    onChange: (error) => error && onError?.(error),
  });
  await follower.sync();
  const wantsOwnTokens = audiences.length === 0 || oauthAudiences().length < audiences.length;
  if (wantsOwnTokens && latest?.keys.length === 0 && secret.length === 0) {
    throw new Error("This Gatehouse signs with JWT_SECRET. Give createVerifier that `secret` too.");
  }
  refuseUnusedAlgorithm(
    algorithm,
    [...offered, ...(oauthAudiences().length > 0 ? offeredByProvider : [])].map(
      (key) => key.algorithm,
    ),
  );
  follower.start();

  return {
    get issuer() {
      return options.issuer ?? latest?.issuer ?? [];
    },
    get audience() {
      return options.audience ?? latest?.audience ?? [];
    },
    allowMissingAudience: options.allowMissingAudience,
    keys,
    provider: {
      get issuer() {
        return options.issuer ?? latest?.provider?.issuer ?? [];
      },
      get audience() {
        return oauthAudiences();
      },
      keys: providerKeys,
    },
    revocations,
    follower,
    clock,
    onUnknownKey: syncWithCooldown(follower, POLL_PAUSE_MS, clock),
  };
}
