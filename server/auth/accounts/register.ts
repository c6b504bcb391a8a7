import { setTimeout as sleep } from "node:timers/promises";
import { fieldError, GatehouseError, hasCode } from "../../../shared/errors.ts";
import { FAULTS } from "../../../shared/faults.ts";
import type { SignUpRequest } from "../../../shared/sign-in.ts";
import {
  type Call,
  type Granting,
  type Hashing,
  now,
  type Transaction,
  transaction,
} from "../call.ts";
import { type GateCall, isMethodOn, pass, prepareOutcome } from "../gate/gate.ts";
import type { Shown } from "../gate/next-step.ts";
import { requestMail } from "../recovery/mail.ts";
import { checkReturnUrl } from "../return-url.ts";
import type { IssuedGrant } from "../sessions/grant.ts";
import { addAccount, prepareAccount, requireFirstPassword } from "./create.ts";
import { UNVERIFIED_MS } from "./expiry.ts";
import { askSignUpHook } from "./sign-up-hook.ts";
import {
  type Account,
  type AccountFields,
  drawAccountId,
  type NewAccountFields,
  reserveUsername,
} from "./store.ts";

/** Longer than either outcome's writes, so that the time taken does not tell them apart. */
const QUIET_REGISTRATION_MS = 100;

/** How a new account's owner came, and will come back. */
export interface FirstWayIn extends Shown {
  /** Stores a module's way in, in the transaction that makes the account. It may refuse. */
  attach?(tx: Transaction, account: Account): Promise<void>;
}

export const BY_PASSWORD: FirstWayIn = { method: "password", amr: ["pwd"] };

/** The gate, for someone with no account. Returns no grant when the address must be verified first. */
export async function register(
  call: Call<Hashing | Granting>,
  input: SignUpRequest & { password?: string },
  way: FirstWayIn,
): Promise<IssuedGrant | undefined> {
  const { registration, requireVerifiedEmail } = call.config;
  if (!isMethodOn(call, way.method)) throw new GatehouseError("method_disabled");
  if (registration === "closed") throw new GatehouseError("registration_closed");
  const email = way.provesEmail ?? input.email;
  if (requireVerifiedEmail && !email) throw fieldError("invalid_input", "email", FAULTS.required);

  const returnTo = checkReturnUrl(call.config, input.return);
  const metadata = await askSignUpHook(call, { ...input, email });
  const email_verified = Boolean(way.provesEmail);
  const prepared = await prepareAccount(call, {
    ...input,
    email,
    email_verified,
    metadata,
    roles: [],
  });
  const isClaim = email && !email_verified;
  const fields: AccountFields = { ...prepared, ownership: isClaim ? "claimed" : "settled" };
  if (requireVerifiedEmail && isClaim) {
    const expiring = { ...fields, expires_at: now(call, UNVERIFIED_MS) };
    await Promise.all([
      registerQuietly(call, expiring, way, returnTo),
      sleep(QUIET_REGISTRATION_MS),
    ]);
    return undefined;
  }
  return addAndSignIn(call, fields, way, { returnTo });
}

/** For a link that makes an account. Where there are no passwords, the link itself signs in. */
export function byPasswordOrLink(call: Call, password: string | undefined): FirstWayIn {
  requireFirstPassword(call, password);
  return password === undefined ? { amr: ["link"] } : BY_PASSWORD;
}

interface Options {
  /** Runs in the same transaction, and may refuse. */
  first?: (tx: Transaction) => Promise<void>;
  returnTo?: string;
}

export async function addAndSignIn(
  call: GateCall,
  fields: AccountFields,
  way: FirstWayIn,
  { first, returnTo }: Options,
): Promise<IssuedGrant> {
  // The claims hook is asked before the account exists, and yet must be told its id.
  const id = call.hooks.claims && (await transaction(call, ({ db }) => drawAccountId(db, fields)));
  const conclude = await prepareOutcome(call, { ...fields, id: id ?? 0 }, way);
  const outcome = await transaction(call, async (tx) => {
    await first?.(tx);
    return pass(tx, await addOwnAccount(tx, { ...fields, id }, way, returnTo), way);
  });
  return conclude(outcome);
}

/** Adds an account, and asks its owner to verify an address that they only typed. */
async function addOwnAccount(
  tx: Transaction,
  fields: NewAccountFields,
  way: FirstWayIn,
  returnTo?: string,
): Promise<Account> {
  const account = await addAccount(tx, fields);
  await way.attach?.({ ...tx, user: account }, account);
  if (account.email && !account.email_verified)
    await requestMail(tx, { kind: "verify", to: account.email, returnTo });
  return account;
}

/** An address that is taken looks like any other. Only its owner is told. */
async function registerQuietly(
  call: Call,
  fields: AccountFields,
  way: FirstWayIn,
  returnTo?: string,
): Promise<void> {
  try {
    await transaction(call, (tx) => addOwnAccount(tx, fields, way, returnTo));
  } catch (error) {
    if (!hasCode(error, "conflict") || !error.fields?.email) throw error;
    await transaction(call, async (tx) => {
      // Were the name still free, asking for it again would show that no account was made.
      await reserveUsername(tx.db, fields.username, fields.expires_at);
      await requestMail(tx, { kind: "already_registered", to: fields.email ?? "", returnTo });
    });
  }
}
