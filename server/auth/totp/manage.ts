import type { Confirmed } from "../../../shared/confirmation.ts";
import { GatehouseError } from "../../../shared/errors.ts";
import { FAULTS } from "../../../shared/faults.ts";
import { nameOf } from "../../../shared/names.ts";
import type { TotpConfirmation, TotpRemoval, TotpSetup } from "../../../shared/recovery.ts";
import { type Account, lockExistingAccount, saveAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import {
  type Call,
  type Granting,
  type Hashing,
  type SignedInCall,
  type Transaction,
  transaction,
} from "../call.ts";
import { requireConfirmed, requireSignIn } from "../confirmation/check.ts";
import { withFactor } from "../gate/policy.ts";
import { redeemProof } from "../passwords/check.ts";
import { notify } from "../recovery/mail.ts";
import { endSessions } from "../sessions/end.ts";
import type { IssuedGrant } from "../sessions/grant.ts";
import { endOtherSessions, prepareRenewal } from "../sessions/renew.ts";
import { withCode } from "./check.ts";
import { newRecoveryCodes, newSecret, provisioningUri } from "./codes.ts";
import { forgetWrongCodes } from "./guesses.ts";
import { removeFactor, saveRecoveryCodes, saveSecret } from "./store.ts";

export async function setUpTotp(call: SignedInCall<Hashing>, given: Confirmed): Promise<TotpSetup> {
  const proof = await requireConfirmed(call, given);
  return transaction(call, async (tx) => beginTotp(tx, await redeemProof(tx, proof)));
}

/** The account must be locked. */
export async function beginTotp(tx: Transaction, account: Account): Promise<TotpSetup> {
  // Otherwise the password alone could replace the factor.
  expectEnabled(account, false);
  const secret = newSecret();
  await saveSecret(tx, account.id, secret);
  const issuer = tx.config.appName ?? new URL(tx.config.publicUrl).hostname;
  return { secret, uri: provisioningUri(secret, issuer, nameOf(account)) };
}

export async function enableTotp(
  call: SignedInCall<"patienceMs" | Granting>,
  { code, renew }: TotpConfirmation,
  recoveryCodes: string[],
): Promise<IssuedGrant | undefined> {
  const live = await requireSignIn(call);
  const { account: before, session } = live;
  expectEnabled(before, false);
  const grant = await prepareRenewal(call, renew ? { ...before, totp_enabled: true } : undefined);
  const ended = await withCode(call, live, code, async (tx, locked) => {
    const account = await turnTotpOn(tx, locked, recoveryCodes);
    const amr = withFactor(session.amr?.split(" ") ?? [], "otp").join(" ");
    await tx.db.updateTable("sessions").set({ amr }).where("id", "=", session.id).execute();
    return endOtherSessions(tx, account, { sessionId: session.id, renew });
  });
  return grant(ended);
}

/** The account must be locked, and its first code spent. */
export async function turnTotpOn(
  tx: Transaction,
  locked: Account,
  recoveryCodes: string[],
): Promise<Account> {
  expectEnabled(locked, false);
  const account = await saveAccount(tx.db, locked, { totp_enabled: true });
  await saveRecoveryCodes(tx, account.id, recoveryCodes);
  await audit(tx, "totp_enabled", account);
  await notify(tx, "totp_enabled", account);
  return account;
}

export async function disableTotp(call: SignedInCall<Hashing>, input: TotpRemoval): Promise<void> {
  const proof = await requireConfirmed(call, input);
  expectEnabled(proof.account, true);
  await withCode(call, proof, input.code, removeFactor);
}

/** It takes a code as well, or the password alone could make a way past the factor. */
export async function renewRecoveryCodes(
  call: SignedInCall<Hashing>,
  input: TotpRemoval,
): Promise<{ recovery_codes: string[] }> {
  const proof = await requireConfirmed(call, input);
  expectEnabled(proof.account, true);
  const recovery_codes = newRecoveryCodes();
  await withCode(call, proof, input.code, async (tx, account) => {
    expectEnabled(account, true);
    await saveRecoveryCodes(tx, account.id, recovery_codes);
    await audit(tx, "recovery_codes_renewed", account);
    await notify(tx, "codes_renewed", account);
  });
  return { recovery_codes };
}

/** For an admin or the command line. The lost phone may hold a session too, so all of them end. */
export async function resetTotp(call: Call, userId: number): Promise<void> {
  await transaction(call, async (tx) => {
    const account = await lockExistingAccount(tx.db, userId);
    await removeFactor(tx, account);
    await forgetWrongCodes(tx, userId);
    if (account.totp_enabled) await endSessions(tx, userId);
  });
}

function expectEnabled({ totp_enabled }: Account, expected: boolean): void {
  if (totp_enabled === expected) return;
  throw new GatehouseError("conflict", {
    message: totp_enabled ? FAULTS.two_step_is_on : FAULTS.two_step_is_off,
  });
}
