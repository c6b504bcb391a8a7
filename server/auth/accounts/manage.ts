import { isDeepStrictEqual } from "node:util";
import type { Confirmed } from "../../../shared/confirmation.ts";
import { fieldError, GatehouseError } from "../../../shared/errors.ts";
import type { OwnChanges, UserChanges } from "../../../shared/users.ts";
import { takeLock } from "../../db/rows.ts";
import { audit, fromTo } from "../audit.ts";
import {
  type Call,
  type Hashing,
  isAdmin,
  type SignedInCall,
  type Transaction,
  transaction,
} from "../call.ts";
import { requireConfirmed } from "../confirmation/check.ts";
import { redeemProof } from "../passwords/check.ts";
import { markVerified, replaceAddress } from "../recovery/address.ts";
import { requireClaimsFit } from "../sessions/claims.ts";
import { endSessions } from "../sessions/end.ts";
import { knownLocale } from "./locale.ts";
import {
  type Account,
  getAccount,
  hasEnabledAdmin,
  lockExistingAccount,
  saveAccount,
  withdrawInvitationTo,
} from "./store.ts";

export function updateUser(call: Call, { id, ...changes }: UserChanges): Promise<Account> {
  return keepingAnAdmin(call, id, async (tx, before) => {
    const {
      name = before.name,
      email = before.email,
      roles = before.roles,
      disabled = before.disabled,
      metadata = before.metadata,
      profile = before.profile,
      external_id = before.external_id,
      locale = before.locale,
    } = changes;
    if ((changes.totp_enabled ?? before.totp_enabled) !== before.totp_enabled) {
      const remedy = "Only its owner can turn this on. DELETE /users/:id/totp turns it off.";
      throw fieldError("invalid_input", "totp_enabled", remedy);
    }
    if ((changes.service ?? before.service) !== before.service)
      throw fieldError("invalid_input", "service", "This is fixed when the account is made.");
    // An account that someone has attended to is no abandoned registration, and does not expire.
    let after = await saveAccount(tx.db, await replaceAddress(tx, before, email), {
      name,
      roles,
      disabled,
      metadata,
      profile,
      external_id,
      locale: locale === before.locale ? locale : knownLocale(tx.config, locale),
      expires_at: null,
    });
    // A ban must go through, even if TOKEN_CLAIMS has outgrown what the account holds.
    if (!disabled) requireClaimsFit(tx.config, after);
    // Only if it differs: a client that sends back what it read must not vouch for a new address.
    if ((changes.email_verified ?? before.email_verified) !== before.email_verified) {
      after = await (changes.email_verified ? vouchFor(tx, after) : doubt(tx, after));
    }

    if (name !== before.name) await audit(tx, "name_changed", after);
    if (!isDeepStrictEqual(profile, before.profile)) await audit(tx, "profile_changed", after);
    if (!isDeepStrictEqual([metadata, external_id], [before.metadata, before.external_id])) {
      await audit(tx, "metadata_changed", after);
    }
    if (disabled !== before.disabled) {
      await audit(tx, disabled ? "user_disabled" : "user_enabled", after);
    }
    const [oldRoles, newRoles] = [before.roles.join(", "), after.roles.join(", ")];
    if (newRoles !== oldRoles) await audit(tx, "roles_changed", after, fromTo(oldRoles, newRoles));
    // Tokens carry the roles, so the old ones must go.
    if (disabled || newRoles !== oldRoles) await endSessions(tx, id);
    // Or a former admin could come back through an invitation that they had sent to themselves.
    if (isAdmin(before) && (disabled || !isAdmin(after)))
      await tx.db.deleteFrom("user_invitations").where("invited_by", "=", id).execute();
    return after;
  });
}

/** A client may send back the whole user that it read, so `metadata` is refused only if it differs. */
export async function updateOwnAccount(call: SignedInCall, changes: OwnChanges): Promise<Account> {
  const { name, profile, locale, metadata } = changes;
  const { id } = call.user;
  if (metadata && !isDeepStrictEqual(metadata, (await getAccount(call.db, id)).metadata)) {
    throw fieldError("forbidden", "metadata", "Only an admin can change this. Use profile.");
  }
  return updateUser(call, { id, name, profile, locale });
}

function vouchFor(tx: Transaction, account: Account): Promise<Account> {
  if (account.email) return markVerified(tx, account, "by an admin");
  throw fieldError("invalid_input", "email_verified", "The account has no email address.");
}

async function doubt(tx: Transaction, account: Account): Promise<Account> {
  await audit(tx, "email_unverified", account);
  return saveAccount(tx.db, account, { email_verified: false });
}

export function deleteUser(call: Call, id: number): Promise<void> {
  return keepingAnAdmin(call, id, remove);
}

export async function deleteOwnAccount(
  call: SignedInCall<Hashing>,
  given: Confirmed,
): Promise<void> {
  const proof = await requireConfirmed(call, given);
  await keepingAnAdmin(call, call.user.id, async (tx) => remove(tx, await redeemProof(tx, proof)));
}

async function remove(tx: Transaction, account: Account): Promise<void> {
  for (const objection of tx.plugs.beforeUserDeleted) await objection(tx, account.id);
  await audit(tx, "user_deleted", account);
  await withdrawInvitationTo(tx.db, account.email);
  await endSessions(tx, account.id);
  // Foreign keys take everything that the account wrote with it.
  await tx.db.deleteFrom("users").where("id", "=", account.id).execute();
}

/** Changes a locked account, and undoes the change if it removed the last admin. */
function keepingAnAdmin<Result>(
  call: Call,
  id: number,
  change: (tx: Transaction, account: Account) => Promise<Result>,
): Promise<Result> {
  return transaction(call, async (tx) => {
    const account = await lockExistingAccount(tx.db, id);
    const wasAdmin = isAdmin(account) && !account.disabled && !account.service;
    // Two admins who demote each other lock different rows, and each would see the other remain.
    if (wasAdmin) await takeLock(tx.db, "admins");
    const result = await change(tx, account);
    if (wasAdmin && !(await hasEnabledAdmin(tx.db))) throw new GatehouseError("last_admin");
    return result;
  });
}
