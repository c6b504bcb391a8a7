import {
  type Account,
  accountsById,
  allEqual,
  type Found,
  findSession,
  GatehouseError,
  hashToken,
  type Identity,
  keepAlive,
  type LiveSession,
  lockAccount,
  moduleState,
  now,
  PrefixedTokens,
  prepareIdentity,
  type Services,
  startChild,
  type Transaction,
  transaction,
} from "../../index.ts";
import { wasMadeHere } from "./format.ts";
import { noteUse } from "./last-use.ts";
import { findKeys, heldBy, type Key } from "./store.ts";

// A key outlives its sessions, which serve only to withdraw what has been cached. Whatever ends one,
// such as a ban or a change of roles, makes every node and verifier read the key and its owner afresh.

const knownKeys = moduleState(
  ({ clock, follower, revocations }) =>
    new PrefixedTokens<Identity>({ clock, follower, revocations: revocations.list }),
);

const deleted = (): GatehouseError =>
  new GatehouseError("token_revoked", { message: "The API key has been deleted." });

export async function identify(services: Services, token: string): Promise<Identity> {
  const identity = await knownKeys(services).check(token, () => lookUp(services, token));
  noteUse(services, identity.claims.key_id as number);
  return identity;
}

async function lookUp(services: Services, token: string): Promise<Found<Identity>> {
  if (!wasMadeHere(services.secrets, token))
    throw new GatehouseError("token_invalid", { message: "The API key was not made here." });
  const [key] = await findKeys(services, { key_hash: hashToken(token) });
  const owner = key && (await accountsById(services.db, [key.user_id])).get(key.user_id);
  if (!owner) throw deleted();
  if (key.is_expired)
    throw new GatehouseError("token_expired", { message: "The API key has expired." });
  if (owner.disabled)
    throw new GatehouseError("token_revoked", { message: "The API key's owner is disabled." });

  // The app's claims hook is shown the key's roles, or it could put back what was taken off.
  const roles = owner.roles.filter((role) => key.roles?.includes(role) ?? true);
  const identity = await prepareIdentity(services, { ...owner, roles });
  const live = await transaction(services, (tx) => sessionOf(tx, key, owner));
  if (!live) return lookUp(services, token);
  return identity(live, { amr: ["key"], key_id: key.id }, key.expires_at);
}

/** Undefined if the key or its owner has changed since they were read. */
async function sessionOf(
  tx: Transaction,
  key: Key,
  read: Account,
): Promise<LiveSession | undefined> {
  const owner = await lockAccount(tx.db, read.id);
  if (!owner || owner.disabled || owner.roles.join() !== read.roles.join()) return undefined;
  const use = tx.db.updateTable("auth_api_keys").set({ last_used_at: now(tx) });
  if ((await findKeys(tx, { id: key.id })).length === 0) return undefined;
  await use.where("id", "=", key.id).execute();

  const newest = await tx.db
    .selectFrom("sessions")
    .select("id")
    .where(allEqual({ ...heldBy(key.id), user_id: owner.id }))
    .orderBy("created_at", "desc")
    .limit(1)
    .executeTakeFirst();
  if (newest) await keepAlive(tx, newest.id);
  const live = newest && (await findSession(tx, newest.id));
  if (live) return live;
  const lifetimeMs = key.expires_at ? key.expires_at.getTime() - tx.clock() : undefined;
  return startChild(tx, {
    ...heldBy(key.id),
    userId: owner.id,
    scope: key.roles?.join(" "),
    lifetimeMs,
  });
}
