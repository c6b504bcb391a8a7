import { setTimeout as sleep } from "node:timers/promises";
import { fieldError, GatehouseError, hasCode } from "../../../shared/errors.ts";
import { FAULTS } from "../../../shared/faults.ts";
import type { Registration } from "../../../shared/sign-in.ts";
import {
  type Call,
  type Granting,
  type Hashing,
  now,
  type Transaction,
  transaction,
} from "../call.ts";
import { requestMail } from "../recovery/mail.ts";
import { checkReturnUrl } from "../return-url.ts";
import { type IssuedGrant, prepareGrant } from "../sessions/grant.ts";
import { startSession } from "../sessions/start.ts";
import { addAccount, prepareAccount } from "./create.ts";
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

/** Returns no grant when the address must be verified first. */
export async function register(
  call: Call<Hashing | Granting>,
  input: Registration,
): Promise<IssuedGrant | undefined> {
  const { registration, requireVerifiedEmail } = call.config;
  if (registration === "closed") throw new GatehouseError("registration_closed");
  if (requireVerifiedEmail && !input.email)
    throw fieldError("invalid_input", "email", FAULTS.required);

  const returnTo = checkReturnUrl(call.config, input.return);
  const metadata = await askSignUpHook(call, input);
  const prepared = await prepareAccount(call, { ...input, metadata, roles: [] });
  const fields: AccountFields = { ...prepared, ownership: input.email ? "claimed" : "settled" };
  if (requireVerifiedEmail) {
    const expiring = { ...fields, expires_at: now(call, UNVERIFIED_MS) };
    await Promise.all([registerQuietly(call, expiring, returnTo), sleep(QUIET_REGISTRATION_MS)]);
    return undefined;
  }
  return addAndSignIn(call, fields, { returnTo });
}

interface Options {
  /** Runs in the same transaction, and may refuse. */
  first?: (tx: Transaction) => Promise<void>;
  returnTo?: string;
}

export async function addAndSignIn(
  call: Call<Granting>,
  fields: AccountFields,
  { first, returnTo }: Options,
): Promise<IssuedGrant> {
  // The claims hook is asked before the account exists, and yet must be told its id.
  const id = call.hooks.claims && (await transaction(call, ({ db }) => drawAccountId(db, fields)));
  const grant = await prepareGrant(call, { ...fields, id: id ?? 0 });
  const session = await transaction(call, async (tx) => {
    await first?.(tx);
    return startSession(tx, await addOwnAccount(tx, { ...fields, id }, returnTo));
  });
  return grant(session);
}

/** Adds an account, and asks its owner to verify an address that they only typed. */
async function addOwnAccount(
  tx: Transaction,
  fields: NewAccountFields,
  returnTo?: string,
): Promise<Account> {
  const account = await addAccount(tx, fields);
  if (account.email && !account.email_verified)
    await requestMail(tx, { kind: "verify", to: account.email, returnTo });
  return account;
}

/** An address that is taken looks like any other. Only its owner is told. */
async function registerQuietly(
  call: Call,
  fields: AccountFields,
  returnTo?: string,
): Promise<void> {
  try {
    await transaction(call, (tx) => addOwnAccount(tx, fields, returnTo));
  } catch (error) {
    if (!hasCode(error, "conflict") || !error.fields?.email) throw error;
    await transaction(call, async (tx) => {
      // Were the name still free, asking for it again would show that no account was made.
      await reserveUsername(tx.db, fields.username, fields.expires_at);
      await requestMail(tx, { kind: "already_registered", to: fields.email ?? "", returnTo });
    });
  }
}
