import { type CoreErrorCode, GatehouseError } from "../../shared/errors.ts";
import { accountKey } from "../../shared/names.ts";
import type { Credentials } from "../../shared/sign-in.ts";
import { type Account, findAccount, saveAccount } from "./accounts/store.ts";
import { audit } from "./audit.ts";
import { type Call, type Granting, type Hashing, type Transaction, transaction } from "./call.ts";
import { checkPassword, redeemProof } from "./passwords/check.ts";
import { markVerified, mustVerify } from "./recovery/address.ts";
import { type IssuedGrant, prepareGrant } from "./sessions/grant.ts";
import { type LiveSession, startSession } from "./sessions/start.ts";
import { withCode } from "./totp/check.ts";

export async function signIn(
  call: Call<Hashing | Granting | "signInCounts">,
  credentials: Credentials,
): Promise<IssuedGrant> {
  let outcome = "success";
  try {
    return await checkAndGrant(call, credentials);
  } catch (error) {
    outcome = error instanceof GatehouseError ? error.code : "internal";
    throw error;
  } finally {
    call.signInCounts[outcome] = (call.signInCounts[outcome] ?? 0) + 1;
  }
}

async function checkAndGrant(
  call: Call<Hashing | Granting>,
  credentials: Credentials,
): Promise<IssuedGrant> {
  const { password, code } = credentials;
  const name = credentials.username || credentials.email || "";
  await call.passwordRule.beforeSignIn?.(call, name);
  const found = await findAccount(call.db, name);

  const proof = await checkPassword(call, found ?? accountKey(name), password);
  if (!proof) throw new GatehouseError("invalid_credentials");
  const refusal = refusalOf(call, proof.account);
  if (refusal) {
    await audit(call, "sign_in_failed", proof.account, refusal.replace("_", " "));
    throw new GatehouseError(refusal);
  }
  if (proof.account.totp_enabled && !code) throw new GatehouseError("mfa_required");

  const grant = await prepareGrant(call, proof.account);
  const password_hash = proof.hashIsOutdated ? await call.hasher.hash(password) : undefined;
  async function start(tx: Transaction, locked: Account): Promise<LiveSession> {
    if (mustVerify(tx.config, locked)) throw new GatehouseError("email_unverified");
    let account = password_hash ? await saveAccount(tx.db, locked, { password_hash }) : locked;
    if (account.ownership === "awaiting_code") {
      account = await markVerified({ ...tx, user: account }, account, "by a password reset");
    }
    return startSession(tx, account);
  }

  if (proof.account.totp_enabled && code) return grant(await withCode(call, proof, code, start));
  const session = await transaction(call, async (tx) => {
    const account = await redeemProof(tx, proof);
    // Under the lock, since the factor may have been turned on while the password was being hashed.
    if (account.totp_enabled) throw new GatehouseError("mfa_required");
    return start(tx, account);
  });
  return grant(session);
}

function refusalOf({ config }: Call, account: Account): CoreErrorCode | undefined {
  if (account.disabled) return "account_disabled";
  return mustVerify(config, account) ? "email_unverified" : undefined;
}
