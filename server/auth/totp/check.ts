import { ERRORS, fieldError } from "../../../shared/errors.ts";
import { HOUR, MINUTE } from "../../runtime/clock.ts";
import type { Account } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, type Transaction, transaction } from "../call.ts";
import { type Proof, redeemProof } from "../passwords/check.ts";
import { countAttempt, type Limit } from "../throttle.ts";
import { spendCode } from "./store.ts";

/** Per account, whatever the address: only someone who has the password gets this far. */
const LIMITS: Limit[] = [
  { failures: 10, windowMs: 15 * MINUTE, per: ["subject"] },
  { failures: 20, windowMs: HOUR, per: ["subject"] },
];

/** Spends a code and runs `work` on the locked account, in one transaction. A wrong code is counted. */
export async function withCode<Result>(
  call: Call,
  proof: Pick<Proof, "account">,
  code: string,
  work: (tx: Transaction, account: Account) => Promise<Result>,
): Promise<Result> {
  const subject = String(proof.account.id);
  const attempt = await countAttempt(
    call,
    { kind: "code", subject, network: subject, stranger: false },
    LIMITS,
  );

  // The refusal comes after the commit, which must keep the failure.
  const accepted = await transaction(call, async (tx) => {
    const account = await redeemProof(tx, proof);
    if (await spendCode(tx, account, code)) {
      await attempt.forget(tx);
      return { result: await work(tx, account) };
    }
    await attempt.fail(tx);
    await audit(tx, "sign_in_failed", account, "wrong code");
    return undefined;
  });
  if (!accepted) throw fieldError("mfa_invalid", "code", ERRORS.mfa_invalid.message);
  return accepted.result;
}
