import type {
  CreationOptions,
  Newcomer,
  NewPasskey,
} from "../../../shared/modules/passkeys/schemas.ts";
import {
  type Call,
  checkReturnUrl,
  FAULTS,
  fieldError,
  findAccount,
  GatehouseError,
  type Granting,
  type Hashing,
  type IssuedGrant,
  isUsernameTaken,
  randomToken,
  register,
} from "../../index.ts";
import { challengesFor, spendChallenge, toCreate } from "./challenges.ts";
import { PASSKEY_TAKEN } from "./errors.ts";
import { readAttestation } from "./responses.ts";
import { findPasskey, insertPasskey } from "./store.ts";
import { verifyAttestation } from "./verify.ts";

const SIGN_UPS = challengesFor<{ newcomer: Newcomer; handle: string }>("sign-up");

export async function beginSignUp(call: Call, newcomer: Newcomer): Promise<CreationOptions> {
  await refuseEarly(call, newcomer);
  const handle = randomToken();
  const challenge = await SIGN_UPS.issue(call, { newcomer, handle });
  const name = newcomer.email ?? newcomer.username ?? "";
  return toCreate(call.config, challenge, { id: handle, name, displayName: newcomer.name ?? name });
}

/** `register` decides. But by then the authenticator holds a passkey, which a refusal would strand. */
async function refuseEarly({ config, db }: Call, newcomer: Newcomer): Promise<void> {
  const { username, email } = newcomer;
  if (config.registration === "closed") throw new GatehouseError("registration_closed");
  checkReturnUrl(config, newcomer.return);
  if (username && (await isUsernameTaken(db, username)))
    throw fieldError("conflict", "username", FAULTS.username_taken);
  if (config.requireVerifiedEmail) {
    // With this setting, an address that is taken must look like any other.
    if (!email) throw fieldError("invalid_input", "email", FAULTS.required);
  } else if (email && (await findAccount(db, email))) {
    throw fieldError("conflict", "email", FAULTS.email_taken);
  }
}

export async function signUp(
  call: Call<Hashing | Granting>,
  { response, name }: NewPasskey,
): Promise<IssuedGrant | undefined> {
  const attestation = readAttestation(response);
  const { newcomer, handle } = await spendChallenge(call, SIGN_UPS, attestation.challenge);
  const { credential, amr } = await verifyAttestation(call, attestation, handle);
  // The index would refuse it only if an account is made, which would show that the address is free.
  if (await findPasskey(call.db, credential.credential_id)) throw new GatehouseError(PASSKEY_TAKEN);
  return register(call, newcomer, {
    method: "passkey",
    amr,
    attach: async (tx, { id }) => void (await insertPasskey(tx, id, credential, { name })),
  });
}
