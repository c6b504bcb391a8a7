import { DAY, HOUR, MINUTE } from "../../runtime/clock.ts";
import { type Call, now } from "../call.ts";
import { type CountedAttempt, countAttempt, type Limit } from "../throttle.ts";
import { isRecoveryCode } from "./codes.ts";

export const GUESSES_KEPT_MS: number = 30 * DAY;

// All per account, whatever the address: only someone who has passed a first step gets this far.
const SHORT_LIMITS: Limit[] = [
  { failures: 10, windowMs: 15 * MINUTE, per: ["subject"] },
  { failures: 20, windowMs: HOUR, per: ["subject"] },
];
/** Six digits can be guessed, given time. A recovery code cannot, so these leave the owner that way in. */
const LONG_LIMITS: Limit[] = [
  { failures: 30, windowMs: DAY, per: ["subject"] },
  { failures: 40, windowMs: GUESSES_KEPT_MS, per: ["subject"] },
  // No reset lifts this one, or whoever reads the owner's mail could reset and guess without end.
  { failures: 100, windowMs: GUESSES_KEPT_MS, per: ["network"] },
];

/** Both `subject` and `network` name the account. A pardon takes a failure out of the first only. */
export function countGuess(
  call: Call<"patienceMs">,
  userId: number,
  code: string,
): Promise<CountedAttempt> {
  const subject = String(userId);
  const limits = isRecoveryCode(code) ? SHORT_LIMITS : [...SHORT_LIMITS, ...LONG_LIMITS];
  return countAttempt(call, { kind: "code", subject, network: subject, stranger: false }, limits);
}

/** After a new password has stopped whoever was guessing. Those of the last `keptMs` still count. */
export async function pardonWrongCodes(call: Call, userId: number, keptMs = 0): Promise<void> {
  await call.db
    .updateTable("attempts")
    .set({ subject: "pardoned" })
    .where((eb) => eb.and({ kind: "code", subject: String(userId) }))
    .$if(keptMs > 0, (update) => update.where("created_at", "<", now(call, -keptMs)))
    .execute();
}

/** After an operator has removed the factor that they were guesses at. */
export async function forgetWrongCodes({ db }: Pick<Call, "db">, userId: number): Promise<void> {
  await db
    .deleteFrom("attempts")
    .where((eb) => eb.and({ kind: "code", network: String(userId) }))
    .execute();
}
