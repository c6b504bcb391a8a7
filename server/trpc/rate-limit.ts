import { RateLimiterMemory, RateLimiterRes } from "rate-limiter-flexible";
import { GatehouseError } from "../../shared/errors.ts";

/** How many allowances a group has in all, since anyone can open more sessions. */
const ALLOWANCES_PER_GROUP = 10;

/**
 * Counts one operation against `key`, and throws `rate_limited` when it is over the limit. Only
 * what a key is allowed counts against its `group`, so that one key cannot starve the others.
 */
export type RateLimit = (key: string, group?: string) => Promise<void>;

/** The general limit. It is kept in memory, and so holds per process. */
export function createRateLimit(perMinute: number | "off"): RateLimit {
  if (perMinute === "off") return async () => {};
  const keys = new RateLimiterMemory({ points: perMinute, duration: 60 });
  const groups = new RateLimiterMemory({ points: perMinute * ALLOWANCES_PER_GROUP, duration: 60 });
  return async (key, group) => {
    try {
      await keys.consume(key);
      if (group) await groups.consume(group);
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const retryAfterSeconds = Math.max(1, Math.ceil(refusal.msBeforeNext / 1000));
      throw new GatehouseError("rate_limited", { retryAfterSeconds });
    }
  };
}
