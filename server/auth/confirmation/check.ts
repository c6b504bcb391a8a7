import type { Confirmed, IssuedConfirmation } from "../../../shared/confirmation.ts";
import { fieldError, GatehouseError } from "../../../shared/errors.ts";
import { FAULTS } from "../../../shared/faults.ts";
import { MINUTE, SECOND } from "../../runtime/clock.ts";
import type { Call, Hashing, SignedInCall } from "../call.ts";
import { checkPassword } from "../passwords/check.ts";
import { isSameToken } from "../secrets/random-tokens.ts";
import { findSession, isSignIn } from "../sessions/find.ts";
import { sessionMac } from "../sessions/refresh-token.ts";
import type { LiveSession } from "../sessions/start.ts";

const LIFETIME_MS = 5 * MINUTE;

/** For someone who has just shown that they are the owner. */
export function issueConfirmation(call: Call, live: LiveSession): IssuedConfirmation {
  const confirmation = confirmationUntil(call, live, call.clock() + LIFETIME_MS);
  return { confirmation, expires_in: LIFETIME_MS / SECOND };
}

/** `TIME.MAC`. It is not stored, and a new password voids it. */
function confirmationUntil({ secrets }: Call, live: LiveSession, until: number): string {
  const facts = `${until} ${live.account.password_version}`;
  return `${until}.${sessionMac(secrets, live.session, "confirmation", facts)}`;
}

/** The caller's session. Whatever else they know, a key or the like cannot change credentials. */
export async function requireSignIn(call: SignedInCall): Promise<LiveSession> {
  const live = await findSession(call, call.user.sessionId);
  if (live?.account.id !== call.user.id) throw new GatehouseError("token_revoked");
  if (isSignIn(live.session)) return live;
  const message = "This takes the access token of a sign-in, and no other credential.";
  throw new GatehouseError("forbidden", { message });
}

/**
 * Guards a change that a stolen access token alone must not make. Pass the result to `redeemProof`
 * in the change's transaction. `field` is where the input has the password.
 */
export async function requireConfirmed(
  call: SignedInCall<Hashing>,
  { password = "", confirmation }: Confirmed,
  field = "password",
): Promise<LiveSession> {
  const live = await requireSignIn(call);
  if (confirmation) {
    const until = Number.parseInt(confirmation, 10);
    const isRight = isSameToken(confirmation, confirmationUntil(call, live, until));
    if (!isRight || !(call.clock() < until)) throw new GatehouseError("confirmation_invalid");
    // A password beside it is checked too, or a wrong one would seem to be right.
    if (!password) return live;
  }
  if (await checkPassword(call, live.account, password)) return live;
  throw fieldError("invalid_credentials", field, FAULTS.password_wrong);
}
