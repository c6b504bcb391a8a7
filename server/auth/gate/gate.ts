import { type CoreErrorCode, GatehouseError } from "../../../shared/errors.ts";
import { accountKey } from "../../../shared/names.ts";
import type { Account } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, type Granting, type Transaction, transaction } from "../call.ts";
import { issueConfirmation } from "../confirmation/check.ts";
import { redeemProof } from "../passwords/check.ts";
import { hasPasswords } from "../passwords/rules.ts";
import { markVerified, mustVerify } from "../recovery/address.ts";
import { type Grantor, type IssuedGrant, prepareGrant } from "../sessions/grant.ts";
import { type LiveSession, startSession } from "../sessions/start.ts";
import { withCode } from "../totp/check.ts";
import { evictRegistrant } from "../ways-in/evict.ts";
import { askFor, missingStep, type Shown } from "./next-step.ts";
import { withFactor } from "./policy.ts";

// A method only proves who someone is. All else that a sign-in takes is here, so none can skip it.

export type GateCall = Call<Granting | "patienceMs">;

export interface Evidence extends Shown {
  /** As it was when the proof was checked. */
  account: Account;
  /** A TOTP or recovery code that came with the proof. */
  code?: string;
  /**
   * Runs with the account locked: to use the proof up, and to throw if it no longer holds. If it
   * changes the account, it returns the result.
   */
  redeem?(tx: Transaction, account: Account): Promise<Account | undefined>;
}

/** A session, or the error that asks for one more step. That is thrown only after the commit. */
export type Outcome = LiveSession | GatehouseError;

/** Signs in the account that a method has proof for. */
export async function admit(call: GateCall, evidence: Evidence): Promise<IssuedGrant> {
  const { account, code, redeem } = evidence;
  const refusal = refusalOf(call, account, evidence);
  if (refusal) {
    await audit(call, "sign_in_failed", account, refusal.replace("_", " "));
    throw new GatehouseError(refusal);
  }
  const shown = code ? { ...evidence, amr: withFactor(evidence.amr, "otp") } : evidence;
  const conclude = await prepareOutcome(call, account, shown);

  async function enter(tx: Transaction, locked: Account): Promise<Outcome> {
    return pass(tx, (await redeem?.(tx, locked)) ?? locked, shown);
  }
  return conclude(
    code
      ? await withCode(call, evidence, code, enter)
      : await transaction(call, async (tx) => enter(tx, await redeemProof(tx, evidence))),
  );
}

/** Every step, on an account that is locked or new. Whatever was found before may have changed. */
export async function pass(tx: Transaction, locked: Account, shown: Shown): Promise<Outcome> {
  const refusal = refusalOf(tx, locked, shown);
  if (refusal) throw new GatehouseError(refusal);
  const account = await settleEmail({ ...tx, user: locked }, locked, shown);
  const step = await missingStep(tx, account, shown.amr);
  return step ? askFor(tx, step, account, shown) : startSession(tx, account, shown.amr);
}

/** As `prepareGrant`. The app's hook is not asked about someone who has a step yet to take. */
export async function prepareOutcome(
  call: GateCall,
  account: Account,
  { amr, provesEmail }: Shown,
): Promise<(outcome: Outcome) => Promise<IssuedGrant>> {
  const expected = provesEmail ? { ...account, email_verified: true } : account;
  let grant: Grantor | undefined;
  if (!(await missingStep(call, account, amr))) grant = await prepareGrant(call, expected);
  return async (outcome) => {
    if (outcome instanceof GatehouseError) throw outcome;
    grant ??= await prepareGrant(call, outcome.account);
    const { confirmation } = issueConfirmation(call, outcome);
    return { ...(await grant(outcome)), confirmation };
  };
}

export function isMethodOn({ config, plugs }: Call, method: string | undefined): boolean {
  if (method === "password") return hasPasswords(config);
  return !method || plugs.waysIn.some(({ kind, isOn }) => kind === method && isOn);
}

function refusalOf(call: Call, account: Account, shown: Shown): CoreErrorCode | undefined {
  const { method, provesEmail } = shown;
  if (!isMethodOn(call, method)) return "method_disabled";
  if (account.service) return "invalid_credentials";
  if (account.disabled) return "account_disabled";
  if (provesEmail && accountKey(provesEmail) === accountKey(account.email ?? "")) return undefined;
  if (mustVerify(call.config, account)) return "email_unverified";
  // The address that was proved is no longer this account's.
  return provesEmail ? "invalid_credentials" : undefined;
}

async function settleEmail(tx: Transaction, account: Account, shown: Shown): Promise<Account> {
  if (!shown.provesEmail || account.email_verified) return account;
  // The reader of the mail and the holder of the factor may be two people, until one shows both.
  if (account.totp_enabled && !shown.amr.includes("otp")) return account;
  const keepsPassword = shown.method === "password";
  const how = keepsPassword ? "by a password reset" : "by signing in";
  return markVerified(tx, await evictRegistrant(tx, account, { keepsPassword }), how);
}

/** Counts a sign-in by its outcome, for the metrics. */
export async function counted<Result>(
  { signInCounts }: Call<"signInCounts">,
  signIn: () => Promise<Result>,
): Promise<Result> {
  let outcome = "success";
  try {
    return await signIn();
  } catch (error) {
    outcome = error instanceof GatehouseError ? error.code : "internal";
    throw error;
  } finally {
    signInCounts[outcome] = (signInCounts[outcome] ?? 0) + 1;
  }
}
