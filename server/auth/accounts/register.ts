import { setTimeout as sleep } from "node:timers/promises";
import { fieldError, GatehouseError, hasCode } from "../../../shared/errors.ts";
import type { NewAccount } from "../../../shared/users.ts";
import { type Call, now, type Transaction, transaction } from "../call.ts";
import { requestMail } from "../recovery/mail.ts";
import { type IssuedGrant, issueGrant } from "../sessions/grant.ts";
import { startSession } from "../sessions/start.ts";
import { addAccount, prepareAccount } from "./create.ts";
import { UNVERIFIED_MS } from "./expiry.ts";
import { type Account, type AccountFields, reserveUsername } from "./store.ts";

/** Longer than either outcome's writes, so that the time taken does not tell them apart. */
const QUIET_REGISTRATION_MS = 100;

/** Returns no grant when the address must be verified first. */
export async function register(call: Call, input: NewAccount): Promise<IssuedGrant | undefined> {
  const { registration, requireVerifiedEmail } = call.config;
  if (registration === "closed") throw new GatehouseError("registration_closed");
  if (requireVerifiedEmail && !input.email)
    throw fieldError("invalid_input", "email", "This is required.");

  const prepared = await prepareAccount(call, { ...input, roles: [] });
  const fields: AccountFields = { ...prepared, ownership: input.email ? "claimed" : "settled" };
  if (requireVerifiedEmail) {
    const expiring = { ...fields, expires_at: now(call, UNVERIFIED_MS) };
    await Promise.all([registerQuietly(call, expiring), sleep(QUIET_REGISTRATION_MS)]);
    return undefined;
  }
  return issueGrant(
    call,
    await transaction(call, async (tx) => startSession(tx, await addUnverified(tx, fields))),
  );
}

/** Adds an account whose owner typed its address, and asks them to verify it. */
export async function addUnverified(tx: Transaction, fields: AccountFields): Promise<Account> {
  const account = await addAccount(tx, fields);
  if (account.email) await requestMail(tx, { kind: "verify", to: account.email });
  return account;
}

/** An address that is taken looks like any other. Only its owner is told. */
async function registerQuietly(call: Call, fields: AccountFields): Promise<void> {
  try {
    await transaction(call, (tx) => addUnverified(tx, fields));
  } catch (error) {
    if (!hasCode(error, "conflict") || !error.fields?.email) throw error;
    await transaction(call, async (tx) => {
      // Were the name still free, asking for it again would show that no account was made.
      await reserveUsername(tx.db, fields.username, fields.expires_at);
      await requestMail(tx, { kind: "already_registered", to: fields.email ?? "" });
    });
  }
}
