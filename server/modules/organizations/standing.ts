import { isManager, isOwner, mayGrant } from "../../../shared/modules/organizations/rules.ts";
import {
  getAccount,
  type Identity,
  notFound,
  refuseDerived,
  type SignedInCall,
  type Transaction,
  transaction,
} from "../../index.ts";
import { forbidden } from "./errors.ts";
import { findMember, type Membership, type OrganizationRow, organizations } from "./store.ts";

export type SignedInTransaction = Transaction & { user: Identity };

/** An organisation, and the caller's place in it. Site roles play no part. */
export interface Standing {
  organization: OrganizationRow;
  own: Membership;
}

/** To an outsider it is as unknown as one that does not exist. So it is to another one's token. */
export async function standingIn({ db, user }: SignedInCall, id: number): Promise<Standing> {
  const own = (user.claims.org_id ?? id) === id && (await findMember(db, id, user.id));
  if (!own) throw notFound("organisation");
  return { organization: await organizations.get(db, { id }), own };
}

/** As `standingIn`, and it stays true until the transaction ends. */
export async function holdStanding(tx: SignedInTransaction, id: number): Promise<Standing> {
  // Asked first too, so that an outsider can hold no lock.
  await standingIn(tx, id);
  await organizations.lock(tx.db, { id });
  return standingIn(tx, id);
}

export function changing<Result>(
  call: SignedInCall,
  id: number,
  change: (tx: SignedInTransaction, standing: Standing) => Promise<Result>,
): Promise<Result> {
  return transaction(call, async (tx) => change(tx, await holdStanding(tx, id)));
}

export function requireManager({ roles }: Membership): void {
  if (!isManager(roles)) throw forbidden("Only an organisation's owners and admins can do this.");
}

/** For giving roles, and for taking them away. */
export async function requireHeld(
  call: SignedInCall,
  own: Membership,
  roles: string[],
): Promise<void> {
  requireManager(own);
  if (isOwner(roles)) return requireOwner(call, own, "change who owns an organisation");
  const lacking = roles.find((role) => !mayGrant(own.roles, [role]));
  if (lacking) throw forbidden(`You cannot give or take away ${lacking}, a role that you lack.`);
}

/** A key leaks more easily than a sign-in, and must not lose its owner the organisation. */
export async function requireOwner(
  call: SignedInCall,
  own: Membership,
  deed: string,
): Promise<void> {
  if (!isOwner(own.roles)) throw forbidden(`Only an owner can ${deed}.`);
  // A service account has nothing but keys.
  if (call.user.claims.org_id || !(await getAccount(call.db, own.user_id)).service)
    await refuseDerived(call, deed);
}

export function refuseOrganizationToken({ user }: SignedInCall, deed: string): void {
  if (user.claims.org_id) throw forbidden(`An organisation token cannot ${deed}.`);
}
