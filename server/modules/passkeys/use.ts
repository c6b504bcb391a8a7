import type { RequestOptions } from "../../../shared/modules/passkeys/schemas.ts";
import {
  type Account,
  accountsById,
  admit,
  audit,
  type Call,
  GatehouseError,
  type Granting,
  type IssuedGrant,
  notFound,
  now,
  redeemProof,
  requireSignIn,
  type SignedInCall,
  type Transaction,
  transaction,
} from "../../index.ts";
import { challengesFor, spendChallenge, toRequest } from "./challenges.ts";
import { PASSKEY_INVALID } from "./errors.ts";
import { type Assertion, readAssertion } from "./responses.ts";
import {
  findPasskey,
  passkeysOf,
  readPasskey,
  type StoredPasskey,
  updatePasskey,
} from "./store.ts";
import { type Use, verifyAssertion } from "./verify.ts";

const SIGN_INS = challengesFor<object>("sign-in");
const CONFIRMATIONS = challengesFor<{ sessionId: number }>("confirmation");

export async function beginSignIn(call: Call): Promise<RequestOptions> {
  return toRequest(call.config, await SIGN_INS.issue(call, {}));
}

export async function signIn(
  call: Call<Granting | "patienceMs">,
  response: unknown,
): Promise<IssuedGrant> {
  const assertion = readAssertion(response);
  await spendChallenge(call, SIGN_INS, assertion.challenge);
  const proof = await prove(call, assertion);
  return admit(call, {
    method: "passkey",
    amr: proof.use.amr,
    account: proof.account,
    redeem: (tx) => recordUse(tx, proof),
  });
}

export async function beginConfirmation(call: SignedInCall): Promise<RequestOptions> {
  const { account, session } = await requireSignIn(call);
  const challenge = await CONFIRMATIONS.issue(call, { sessionId: session.id }, account.id);
  const options = toRequest(call.config, challenge, await passkeysOf(call.db, account.id));
  // An empty list would have the browser offer every account's passkeys.
  if (options.allowCredentials.length === 0) throw notFound("passkey");
  return options;
}

export async function confirmWith(call: SignedInCall<"log">, response: unknown): Promise<void> {
  const { id, sessionId } = call.user;
  const assertion = readAssertion(response);
  const { challenge } = assertion;
  await spendChallenge(call, CONFIRMATIONS, challenge, (asker) => asker.sessionId === sessionId);
  const proof = await prove(call, assertion, id);
  await transaction(call, async (tx) => {
    await redeemProof(tx, proof);
    await recordUse(tx, proof);
  });
}

interface Proof {
  account: Account;
  passkey: StoredPasskey;
  use: Use;
}

/** WebAuthn, section 7.2. `userId` is given when it is known already whose passkey this must be. */
async function prove(call: Call<"log">, assertion: Assertion, userId?: number): Promise<Proof> {
  const passkey = await findPasskey(call.db, assertion.id);
  const account = passkey && (await accountsById(call.db, [passkey.user_id])).get(passkey.user_id);
  if (!account || account.id !== (userId ?? account.id)) throw new GatehouseError(PASSKEY_INVALID);

  const { userHandle } = assertion.response;
  const isOwners = userHandle ? userHandle === passkey.user_handle : userId !== undefined;
  const use = isOwners ? await verifyAssertion(call, assertion, passkey) : undefined;
  if (use && counterHolds(passkey, use)) return { account, passkey, use };
  await audit(call, "sign_in_failed", account, use ? "passkey may be a copy" : "wrong passkey");
  throw new GatehouseError(PASSKEY_INVALID);
}

/** One that does not rise shows that there are two of the key. Synced passkeys keep no count. */
function counterHolds(stored: StoredPasskey, { counter }: Use): boolean {
  return counter > stored.counter || (counter === 0 && stored.counter === 0);
}

/** The account must be locked. The passkey may have been removed, or used, since it was read. */
async function recordUse(tx: Transaction, { passkey, use }: Proof): Promise<undefined> {
  const current = await readPasskey(tx.db, passkey);
  if (!current || !counterHolds(current, use)) throw new GatehouseError(PASSKEY_INVALID);
  const { counter, backed_up } = use;
  await updatePasskey(tx.db, passkey, { counter, backed_up, last_used_at: now(tx) });
}
