import { GatehouseError } from "../../../shared/errors.ts";
import type { TotpSetup } from "../../../shared/recovery.ts";
import type { SecondStep } from "../../../shared/sign-in.ts";
import { type Account, accountsById } from "../accounts/store.ts";
import { type Call, type Transaction, transaction } from "../call.ts";
import { redeemProof } from "../passwords/check.ts";
import { endSessions } from "../sessions/end.ts";
import type { IssuedGrant } from "../sessions/grant.ts";
import { beginTotp, turnTotpOn } from "../totp/manage.ts";
import { admit, type Evidence, type GateCall } from "./gate.ts";
import { factorsOf, MFA_TOKENS, type MissingStep } from "./next-step.ts";
import { withFactor } from "./policy.ts";

/** What the first step showed. To redeem it spends the token, so a wrong code leaves that alone. */
async function resume(call: Call, step: MissingStep["code"], token: string): Promise<Evidence> {
  const waiting = await MFA_TOKENS[step].read(call, token);
  const account = waiting && (await accountsById(call.db, [waiting.userId])).get(waiting.userId);
  if (!account) throw new GatehouseError("mfa_token_invalid");
  return {
    ...waiting,
    account,
    async redeem(tx) {
      if (!(await MFA_TOKENS[step].spend(tx, token))) throw new GatehouseError("mfa_token_invalid");
      return undefined;
    },
  };
}

export async function giveCode(
  call: GateCall,
  { mfa_token, code }: SecondStep,
): Promise<IssuedGrant> {
  const evidence = await resume(call, "mfa_required", mfa_token);
  // Or the code of a set-up that was never finished would pass.
  if (!evidence.account.totp_enabled) throw new GatehouseError("mfa_invalid");
  return admit(call, { ...evidence, code });
}

/** The account that an `mfa_token` may give its first factor. */
export async function enrollee(call: Call, mfaToken: string): Promise<Account> {
  return (await resume(call, "mfa_enrollment_required", mfaToken)).account;
}

export interface NewFactor extends Pick<Evidence, "amr" | "code"> {
  /** Stores it, with the account locked. */
  add: NonNullable<Evidence["redeem"]>;
}

/** Gives an account its first factor, and finishes the sign-in that was waiting for one. */
export async function enrol(
  call: GateCall,
  mfaToken: string,
  { amr, code, add }: NewFactor,
): Promise<IssuedGrant> {
  const evidence = await resume(call, "mfa_enrollment_required", mfaToken);
  return admit(call, {
    ...evidence,
    amr: withFactor(evidence.amr, ...amr),
    code,
    async redeem(tx, account) {
      await evidence.redeem?.(tx, account);
      await requireNoFactor(tx, account);
      await endSessions(tx, account.id);
      return add({ ...tx, user: account }, account);
    },
  });
}

export async function beginTotpEnrolment(call: Call, mfaToken: string): Promise<TotpSetup> {
  const account = await enrollee(call, mfaToken);
  return transaction(call, async (tx) => {
    const locked = await redeemProof(tx, { account });
    await requireNoFactor(tx, locked);
    return beginTotp(tx, locked);
  });
}

export function enrolTotp(
  call: GateCall,
  { mfa_token, code }: SecondStep,
  recoveryCodes: string[],
): Promise<IssuedGrant> {
  const add: NewFactor["add"] = (tx, account) => turnTotpOn(tx, account, recoveryCodes);
  return enrol(call, mfa_token, { amr: ["otp"], code, add });
}

/** The owner may have added one since the token was issued, and it must then be used. */
async function requireNoFactor(tx: Transaction, account: Account): Promise<void> {
  if ((await factorsOf(tx, account)).length > 0) throw new GatehouseError("mfa_token_invalid");
}
