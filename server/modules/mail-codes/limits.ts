import {
  type Call,
  countAttempt,
  countUse,
  DAY,
  ERRORS,
  HOUR,
  type Limit,
  MINUTE,
  networkOf,
} from "../../index.ts";

// docs/mailed-codes.md works out a guesser's odds from these.

export const LIFETIME_MS: number = 10 * MINUTE;

/** Every live code is one more that a guess may hit. */
const LIVE_CODES: Limit = { failures: 5, windowMs: LIFETIME_MS, per: ["subject"] };
/** Anyone can have any address mailed. */
const MAILS_PER_NETWORK: Limit = { failures: 60, windowMs: HOUR, per: ["network"] };

/** Neither a new code nor a sign-in resets these. */
const GUESS_LIMITS: Limit[] = [
  { failures: 10, windowMs: 15 * MINUTE, per: ["subject"] },
  { failures: 20, windowMs: DAY, per: ["subject"] },
  { failures: 50, windowMs: 30 * DAY, per: ["subject"] },
  { failures: 100, windowMs: HOUR, per: ["network"] },
];

export function countRequest(call: Call<"patienceMs">): Promise<void> {
  const network = networkOf(call.address);
  const use = { kind: "code request", subject: network, network };
  return countUse(call, use, [MAILS_PER_NETWORK], ERRORS.rate_limited.message);
}

export function countCode(call: Call<"patienceMs">, subject: string): Promise<void> {
  const use = { kind: "code mail", subject, network: subject };
  return countUse(call, use, [LIVE_CODES], ERRORS.rate_limited.message);
}

export function countGuess(
  call: Call<"patienceMs">,
  subject: string,
): ReturnType<typeof countAttempt> {
  const attempt = { subject, network: networkOf(call.address), stranger: false };
  // A kind that ends in "code" is kept for 30 days.
  return countAttempt(call, { ...attempt, kind: "mailed code" }, GUESS_LIMITS);
}
