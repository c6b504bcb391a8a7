import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { type Clock, MINUTE, SECOND } from "../runtime/clock.ts";
import { Follower } from "./follower.ts";
import { KeySet } from "./key-set.ts";
import { refuseUnusedAlgorithm, stalenessMs } from "./option-checks.ts";
import type { VerifierOptions } from "./options.ts";
import { fetchKeyed, parseKeyed, syncWithCooldown, trustJwks } from "./remote.ts";
import type { TokenCheckerOptions } from "./token-checker.ts";

const POLL_PAUSE_MS = 5 * MINUTE;
const COOLDOWN_MS = 5 * SECOND;

interface SavedKeys {
  url: string;
  keys: unknown[];
  fetchedAt?: number;
}

/** Follows any issuer's key set. While its server is down, the last keys last for `maxStaleness`. */
export async function followJwks(
  options: VerifierOptions & { jwksUrl: string; clock: Clock },
): Promise<Pick<TokenCheckerOptions, "keys" | "follower" | "onUnknownKey">> {
  const { cacheFile, algorithm, clock, maxStaleness = Number.POSITIVE_INFINITY, onError } = options;
  const url = new URL(options.jwksUrl);
  const keys = new KeySet();

  const follower = new Follower({
    async pull() {
      const jwks = await fetchKeyed(url);
      keys.replace(trustJwks(jwks.keys, algorithm));
      if (!cacheFile) return;
      const saved = { url: url.href, keys: jwks.keys, fetchedAt: clock() };
      await save(cacheFile, saved).catch((error) => onError?.(error));
    },
    pauseMs: POLL_PAUSE_MS,
    maxAgeMs: stalenessMs(maxStaleness),
    clock,
    onChange: (error) => error && onError?.(error),
  });

  try {
    await follower.sync();
  } catch (error) {
    const saved = cacheFile ? await load(cacheFile).catch(() => undefined) : undefined;
    if (saved?.url !== url.href) throw error;
    keys.replace(trustJwks(saved.keys, algorithm));
    follower.restore(saved.fetchedAt ?? 0);
  }
  refuseUnusedAlgorithm(algorithm, keys.algorithms);
  follower.start();
  return { keys, follower, onUnknownKey: syncWithCooldown(follower, COOLDOWN_MS, clock) };
}

async function load(path: string): Promise<SavedKeys> {
  return parseKeyed(await readFile(path, "utf8"));
}

/** By renaming, so that a crash or a second process never leaves half a file. */
async function save(path: string, saved: SavedKeys): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  await mkdir(dirname(path), { recursive: true });
  await writeFile(draft, JSON.stringify(saved), { mode: 0o600 });
  await rename(draft, path);
}
