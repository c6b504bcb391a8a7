import { GatehouseError } from "../../shared/errors.ts";
import { accountKey } from "../../shared/names.ts";
import type { Credentials } from "../../shared/sign-in.ts";
import { findAccount, saveAccount } from "./accounts/store.ts";
import type { Call, Granting, Hashing } from "./call.ts";
import { admit } from "./gate/gate.ts";
import { checkPassword } from "./passwords/check.ts";
import type { IssuedGrant } from "./sessions/grant.ts";

export async function signInWithPassword(
  call: Call<Hashing | Granting>,
  { username, email, password, code }: Credentials,
): Promise<IssuedGrant> {
  const name = username || email || "";
  await call.passwordRule.beforeSignIn?.(call, name);
  const found = await findAccount(call.db, name);
  const proof = await checkPassword(call, found ?? accountKey(name), password);
  if (!proof) throw new GatehouseError("invalid_credentials");

  const { account, hashIsOutdated } = proof;
  const password_hash = hashIsOutdated ? await call.hasher.hash(password) : undefined;
  return admit(call, {
    method: "password",
    amr: ["pwd"],
    account,
    code: (account.totp_enabled && code) || undefined,
    // In that state the password is one that a reset link set.
    provesEmail: (account.ownership === "awaiting_code" && account.email) || undefined,
    redeem: async ({ db }, locked) =>
      password_hash ? saveAccount(db, locked, { password_hash }) : locked,
  });
}
