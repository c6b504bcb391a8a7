import { RateLimiterMemory, RateLimiterRes } from "rate-limiter-flexible";
import { GatehouseError } from "../../shared/errors.ts";

/** Counts one operation against `key`, and throws `rate_limited` when it is over the limit. */
export type RateLimit = (key: string) => Promise<void>;

/** The general limit. It is kept in memory, and so holds per process. */
export function createRateLimit(perMinute: number | "off"): RateLimit {
  if (perMinute === "off") return async () => {};
  const limiter = new RateLimiterMemory({ points: perMinute, duration: 60 });
  return async (key) => {
    try {
      await limiter.consume(key);
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const retryAfterSeconds = Math.max(1, Math.ceil(refusal.msBeforeNext / 1000));
      throw new GatehouseError("rate_limited", { retryAfterSeconds });
    }
  };
}
