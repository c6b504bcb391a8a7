import { GatehouseError } from "../../shared/errors.ts";
import { accountKey } from "../../shared/names.ts";
import type { Credentials } from "../../shared/sign-in.ts";
import { demoAccount } from "./accounts/demo.ts";
import { findAccount, saveAccount } from "./accounts/store.ts";
import { audit } from "./audit.ts";
import { type Call, transaction } from "./call.ts";
import { checkPassword, redeemProof } from "./passwords/check.ts";
import { type IssuedGrant, issueGrant } from "./sessions/grant.ts";
import { startSession } from "./sessions/start.ts";

export async function signIn(call: Call, credentials: Credentials): Promise<IssuedGrant> {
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

async function checkAndGrant(call: Call, credentials: Credentials): Promise<IssuedGrant> {
  const { password } = credentials;
  const name = credentials.username || credentials.email || "";
  const found = await (call.config.demo ? demoAccount(call, name) : findAccount(call.db, name));

  const proof = await checkPassword(call, found ?? accountKey(name), password);
  if (!proof) throw new GatehouseError("invalid_credentials");
  if (proof.account.disabled) {
    await audit(call, "sign_in_failed", proof.account, "account disabled");
    throw new GatehouseError("account_disabled");
  }

  const password_hash = proof.hashIsOutdated ? await call.hasher.hash(password) : undefined;
  const session = await transaction(call, async (tx) => {
    const account = await redeemProof(tx, proof);
    if (password_hash) await saveAccount(tx.db, account, { password_hash });
    return startSession(tx, account);
  });
  return issueGrant(call, session);
}
