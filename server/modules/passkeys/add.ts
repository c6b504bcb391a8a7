import type { CreationOptions, NewPasskey } from "../../../shared/modules/passkeys/schemas.ts";
import {
  type Account,
  announceWayIn,
  type Call,
  enrol,
  enrollee,
  type Granting,
  type Hashing,
  type IssuedGrant,
  nameOf,
  randomToken,
  redeemProof,
  requireConfirmed,
  requireSignIn,
  type SignedInCall,
  type Tickets,
  type Transaction,
  transaction,
} from "../../index.ts";
import { challengesFor, spendChallenge, toCreate } from "./challenges.ts";
import { readAttestation } from "./responses.ts";
import { insertPasskey, passkeysOf, requireRoom, type StoredPasskey } from "./store.ts";
import { type Created, verifyAttestation } from "./verify.ts";

/** `asker` is the one session, or under enrolment the one account, that may answer it. */
type Challenges = Tickets<{ asker: number; handle: string }>;

const ADDITIONS: Challenges = challengesFor("addition");
const ENROLMENTS: Challenges = challengesFor("enrolment");

export async function beginAddition(
  call: SignedInCall<Hashing>,
  given: { password?: string; confirmation?: string },
): Promise<CreationOptions> {
  const { account } = await requireConfirmed(call, given);
  return begin(call, ADDITIONS, call.user.sessionId, account);
}

/** It needs no confirmation of its own: the challenge took one. */
export async function addPasskey(
  call: SignedInCall<"log">,
  { response, name }: NewPasskey,
): Promise<StoredPasskey> {
  const live = await requireSignIn(call);
  const created = await finish(call, ADDITIONS, live.session.id, response);
  return transaction(call, async (tx) => keep(tx, await redeemProof(tx, live), created, name));
}

export async function beginEnrolment(call: Call, mfaToken: string): Promise<CreationOptions> {
  const account = await enrollee(call, mfaToken);
  return begin(call, ENROLMENTS, account.id, account);
}

export async function enrolPasskey(
  call: Call<Granting | "patienceMs">,
  { mfa_token, response, name }: NewPasskey & { mfa_token: string },
): Promise<IssuedGrant> {
  const { id } = await enrollee(call, mfa_token);
  const created = await finish(call, ENROLMENTS, id, response);
  return enrol(call, mfa_token, {
    amr: created.amr,
    add: async (tx, account) => void (await keep(tx, account, created, name)),
  });
}

async function begin(
  call: Call,
  challenges: Challenges,
  asker: number,
  account: Account,
): Promise<CreationOptions> {
  const held = await passkeysOf(call.db, account.id);
  // Now as well as later, before the authenticator stores what would then be refused.
  requireRoom(held);
  const handle = held[0]?.user_handle ?? randomToken();
  const challenge = await challenges.issue(call, { asker, handle }, account.id);
  const user = {
    id: handle,
    name: account.email ?? account.username,
    displayName: nameOf(account),
  };
  return toCreate(call.config, challenge, user, held);
}

async function finish(
  call: Call<"log">,
  challenges: Challenges,
  caller: number,
  response: unknown,
): Promise<Created> {
  const attestation = readAttestation(response);
  const { challenge } = attestation;
  const { handle } = await spendChallenge(
    call,
    challenges,
    challenge,
    ({ asker }) => asker === caller,
  );
  return verifyAttestation(call, attestation, handle);
}

async function keep(
  tx: Transaction,
  account: Account,
  { credential }: Created,
  name: NewPasskey["name"],
): Promise<StoredPasskey> {
  const passkey = await insertPasskey(tx, account.id, credential, { name });
  await announceWayIn(tx, account, { kind: "passkey", name: passkey.name });
  return passkey;
}
