import { GatehouseError } from "../../../shared/errors.ts";
import { allEqual } from "../../db/rows.ts";
import { lockAccount } from "../accounts/store.ts";
import { type Call, now, type Transaction, transaction } from "../call.ts";
import { endWithChildren } from "./end.ts";
import { mayGoOn } from "./find.ts";
import { deadlineOf, insertSession, isOver, type LiveSession } from "./start.ts";

/** A session that a module makes: for an app, a key or the like. */
export interface Child {
  /** Up to 32 characters. */
  kind: string;
  /** Up to 255 characters. */
  holder: string;
  scope?: string;
  userId: number;
  /** The session that asks for it, which must be live. It ends with that one, unless detached. */
  parentId?: number;
  isDetached?: boolean;
  /** For one that must end sooner than a sign-in would. */
  lifetimeMs?: number;
}

/** Throws `token_revoked` if the account or the parent may no longer have one. */
export async function startChild(tx: Transaction, child: Child): Promise<LiveSession> {
  const { kind, holder, scope = null, userId, parentId, isDetached, lifetimeMs } = child;
  const account = await lockAccount(tx.db, userId);
  if (!account || account.disabled) throw new GatehouseError("token_revoked");

  const own = tx.db.selectFrom("sessions").selectAll().where("user_id", "=", userId).forUpdate();
  const parent = parentId ? await own.where("id", "=", parentId).executeTakeFirst() : undefined;
  if (parentId && !(parent && mayGoOn(tx, { session: parent, account })))
    throw new GatehouseError("token_revoked");
  if (parentId) await keepAlive(tx, parentId);

  const fields = {
    kind,
    holder,
    scope,
    parent_id: parentId && !isDetached ? parentId : null,
    amr: parent?.amr ?? null,
    // No sign-in lies behind a key's session, nor behind its children.
    auth_time: parent?.auth_time ?? (parent && !parent.kind ? parent.created_at : null),
  };
  const created_at = now(tx);
  const usual = deadlineOf(tx, { ...fields, created_at, last_used_at: created_at }).getTime();
  const expires_at = new Date(Math.min(usual, tx.clock() + (lifetimeMs ?? Infinity)));
  return insertSession(tx, account, created_at, { ...fields, expires_at });
}

/** Counts as a use of the session, and of those that it depends on, so that none goes idle. */
export async function keepAlive(call: Call, id: number): Promise<void> {
  const sessions = call.db.selectFrom("sessions").selectAll();
  const session = await sessions.where("id", "=", id).executeTakeFirst();
  if (!session || isOver(call, session)) return;
  const last_used_at = now(call);
  await call.db
    .updateTable("sessions")
    .set({
      last_used_at,
      expires_at: deadlineOf(call, { ...session, last_used_at }),
      // Without this, the new time would be taken for that of the last refresh.
      spent_at: session.spent_at ?? String(session.last_used_at.getTime()),
    })
    .where((eb) => eb.and({ id, counter: session.counter }))
    .execute();
  if (session.parent_id) await keepAlive(call, session.parent_id);
}

/** Ends what one holder was given: by one user, or by all. Returns how many sessions that was. */
export async function endHeldBy(
  tx: Transaction,
  { kind, holder, userId }: Pick<Child, "kind" | "holder"> & { userId?: number },
): Promise<number> {
  const held = tx.db.selectFrom("sessions").where(allEqual({ kind, holder, user_id: userId }));
  const sessions = await held.selectAll().forUpdate().execute();
  await endWithChildren(tx, sessions);
  return sessions.length;
}

/** When someone signs in again in the same browser, their apps stay signed in. */
export function passChildrenOn(call: Call, from: LiveSession, toId: number): Promise<void> {
  return transaction(call, async ({ db }) => {
    await lockAccount(db, from.account.id);
    const heirs = db.selectFrom("sessions").select("id").where("user_id", "=", from.account.id);
    if (!(await heirs.where("id", "=", toId).forUpdate().executeTakeFirst())) return;
    const children = db.updateTable("sessions").where("parent_id", "=", from.session.id);
    await children.set({ parent_id: toId }).execute();
  });
}
