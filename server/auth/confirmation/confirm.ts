import type { IssuedConfirmation, ProofOfPresence } from "../../../shared/confirmation.ts";
import { ERRORS, fieldError, GatehouseError } from "../../../shared/errors.ts";
import type { Services, SignedInCall } from "../call.ts";
import type { LiveSession } from "../sessions/start.ts";
import { withCode } from "../totp/check.ts";
import { issueConfirmation, requireConfirmed, requireSignIn } from "./check.ts";

/** Trades any proof that the owner is present for a confirmation. */
export async function confirm(
  call: SignedInCall<keyof Services>,
  proof: ProofOfPresence,
): Promise<IssuedConfirmation> {
  if (Object.values(proof).filter(Boolean).length !== 1)
    throw fieldError("invalid_input", "password", "Give one of password, code and response.");
  // Read before the check, so that a password that changes during it voids the result.
  const live = await requireSignIn(call);
  await check(call, live, proof);
  return issueConfirmation(call, live);
}

async function check(
  call: SignedInCall<keyof Services>,
  live: LiveSession,
  proof: ProofOfPresence,
): Promise<unknown> {
  if (proof.password) return requireConfirmed(call, proof);
  for (const way of call.plugs.waysIn) if (way.isOn && (await way.confirm?.(call, proof))) return;
  if (!proof.code) throw new GatehouseError("method_disabled");
  if (!live.account.totp_enabled)
    throw fieldError("mfa_invalid", "code", ERRORS.mfa_invalid.message);
  return withCode(call, live, proof.code.padStart(6, "0"), async () => {});
}
