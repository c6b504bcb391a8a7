import {
  type Account,
  accountsById,
  allEqual,
  endHeldBy,
  findSession,
  GatehouseError,
  type Granting,
  type IssuedGrant,
  keepAlive,
  type LiveSession,
  lockAccount,
  notFound,
  now,
  prepareGrant,
  SECOND,
  type SignedInCall,
  startChild,
  type Transaction,
  transaction,
} from "../../index.ts";
import { refuseOrganizationToken, type SignedInTransaction, standingIn } from "./standing.ts";
import { withRoles } from "./store.ts";

const heldBy = (id: number) => ({ kind: "organization", holder: String(id) });

/** Of one member, or of all. Change the members' rows first, which a request for a token locks. */
export async function endTokens(tx: Transaction, id: number, userId?: number): Promise<void> {
  await endHeldBy(tx, { ...heldBy(id), userId });
}

export async function issueToken(call: SignedInCall<Granting>, id: number): Promise<IssuedGrant> {
  const { user, config } = call;
  await standingIn(call, id);
  refuseOrganizationToken(call, "ask for another");
  const account = (await accountsById(call.db, [user.id])).get(user.id);
  if (!account) throw new GatehouseError("token_revoked");
  // The app's claims hook is shown these roles too, or it could put back what a key leaves out.
  const roles = account.roles.filter((role) => user.roles.includes(role));
  const narrowed: Account = { ...account, roles };
  const grant = await prepareGrant(call, narrowed);

  // A stolen access token must not buy more time, nor may a key that is about to expire.
  const usual = now(call, config.accessTokenSeconds * SECOND).getTime();
  const until = Math.min(
    Math.floor(usual / SECOND) * SECOND,
    user.endsAt ?? user.claims.exp * SECOND,
  );
  if (until <= call.clock()) throw new GatehouseError("token_expired");

  const { session, org_roles } = await transaction(call, async (tx) => {
    await lockAccount(tx.db, user.id);
    const org_roles = await lockRoles(tx, id);
    return { ...((await prolonged(tx, id, until)) ?? (await started(tx, id, until))), org_roles };
  });
  const { amr, auth_time } = user.claims;
  return grant({ session, account: narrowed }, { org_id: id, org_roles, amr, auth_time });
}

/** A change of membership waits for this lock, and so finds the session that is made under it. */
async function lockRoles(tx: SignedInTransaction, organization_id: number): Promise<string[]> {
  const member = await tx.db
    .selectFrom("auth_organization_members")
    .select("roles")
    .where(allEqual({ organization_id, user_id: tx.user.id }))
    .forUpdate()
    .executeTakeFirst();
  if (!member) throw notFound("organisation");
  return withRoles(member).roles;
}

function started(tx: SignedInTransaction, id: number, until: number): Promise<LiveSession> {
  const { id: userId, sessionId: parentId } = tx.user;
  return startChild(tx, { ...heldBy(id), userId, parentId, lifetimeMs: until - tx.clock() });
}

/** The caller's tokens for one organisation share a session, so that asking often adds no rows. */
async function prolonged(
  tx: SignedInTransaction,
  id: number,
  until: number,
): Promise<LiveSession | undefined> {
  const parent_id = tx.user.sessionId;
  const earlier = await tx.db
    .selectFrom("sessions")
    .select(["id", "expires_at"])
    .where(allEqual({ ...heldBy(id), parent_id }))
    .where("expires_at", ">", now(tx))
    .forUpdate()
    .executeTakeFirst();
  if (!earlier || !(await findSession(tx, parent_id))) return undefined;
  await keepAlive(tx, earlier.id);
  const live = await findSession(tx, earlier.id);
  if (!live) return undefined;

  const end = Math.min(until, live.session.expires_at.getTime());
  // The row must last as long as each of its tokens, so that a change of membership finds it.
  const expires_at = new Date(Math.max(end, earlier.expires_at.getTime()));
  await tx.db.updateTable("sessions").set({ expires_at }).where("id", "=", earlier.id).execute();
  return { ...live, session: { ...live.session, expires_at: new Date(end) } };
}
