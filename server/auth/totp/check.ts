import { ERRORS, fieldError } from "../../../shared/errors.ts";
import type { Account } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, type Transaction, transaction } from "../call.ts";
import { type Proof, redeemProof } from "../passwords/check.ts";
import { notify } from "../recovery/mail.ts";
import { countFailures } from "../throttle.ts";
import { countGuess } from "./guesses.ts";
import { spendCode } from "./store.ts";

/** The owner is told of the fifth wrong code, and of every tenth after it. */
const WARN = { at: 5, every: 10 };

/** Spends a code and runs `work` on the locked account, in one transaction. A wrong code is counted. */
export async function withCode<Result>(
  call: Call<"patienceMs">,
  proof: Pick<Proof, "account">,
  code: string,
  work: (tx: Transaction, account: Account) => Promise<Result>,
): Promise<Result> {
  const attempt = await countGuess(call, proof.account.id, code);

  // The refusal comes after the commit, which must keep the failure.
  const accepted = await transaction(call, async (tx) => {
    const account = await redeemProof(tx, proof);
    if (await spendCode(tx, account, code)) {
      await attempt.forget(tx);
      return { result: await work(tx, account) };
    }
    await attempt.fail(tx);
    await audit(tx, "sign_in_failed", account, "wrong code");
    // Counted under the account's lock, so that parallel guesses cannot step over the number.
    const failures = await countFailures(tx, "code", String(account.id));
    if (account.totp_enabled && failures % WARN.every === WARN.at) {
      await notify(tx, "wrong_codes", account);
    }
    return undefined;
  });
  if (!accepted) throw fieldError("mfa_invalid", "code", ERRORS.mfa_invalid.message);
  return accepted.result;
}
