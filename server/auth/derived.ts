// A derived credential, such as a key, sits in a script or on a server, and leaks more easily than a
// sign-in. So it can neither gain a way in that would outlast it, nor lock out those who could end it.
import { GatehouseError } from "../../shared/errors.ts";
import type { UserChanges } from "../../shared/users.ts";
import { getAccount } from "./accounts/store.ts";
import { isAdmin, type SignedInCall } from "./call.ts";

/** The kind of the caller's session: null for a sign-in, and undefined if it has no row. */
export async function sessionKind({ db, user }: SignedInCall): Promise<string | null | undefined> {
  const sessions = db.selectFrom("sessions").select("kind");
  return (await sessions.where("id", "=", user.sessionId).executeTakeFirst())?.kind;
}

/** `deed` completes "Only someone who is signed in can". */
export function takesSignIn(deed = "do this"): GatehouseError {
  const message = `Only someone who is signed in can ${deed}. A key or the like cannot.`;
  return new GatehouseError("forbidden", { message });
}

export async function refuseDerived(call: SignedInCall, deed?: string): Promise<void> {
  const kind = await sessionKind(call);
  if (kind === undefined) throw new GatehouseError("token_revoked");
  if (kind) throw takesSignIn(deed);
}

export async function guardNewAdmin(call: SignedInCall, roles: string[] = []): Promise<void> {
  if (isAdmin({ roles })) await refuseDerived(call, "make an admin");
}

export async function guardAdminAccess(call: SignedInCall, userId: number): Promise<void> {
  if (isAdmin(await getAccount(call.db, userId)))
    await refuseDerived(call, "take an admin's access away");
}

/** A client may send back the whole user that it read, so only what differs is refused. */
export async function guardChanges(call: SignedInCall, changes: UserChanges): Promise<UserChanges> {
  const kind = await sessionKind(call);
  if (kind === null) return changes;
  if (!kind) throw new GatehouseError("token_revoked");

  const before = await getAccount(call.db, changes.id);
  // What is guarded is also left out, so that it cannot undo a change that someone is making now.
  const { email = before.email, email_verified = before.email_verified, ...allowed } = changes;
  // Whoever reads the mail can reset the password.
  if (email !== before.email || email_verified !== before.email_verified)
    throw takesSignIn("change or verify an email address");

  const { roles = before.roles, disabled = before.disabled, ...harmless } = allowed;
  if (!isAdmin(before) && !isAdmin({ roles })) return allowed;
  if (disabled !== before.disabled || [...new Set(roles)].sort().join() !== before.roles.join())
    throw takesSignIn("make an admin, or change an admin's access");
  return harmless;
}
