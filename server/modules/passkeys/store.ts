import { PASSKEYS_PER_ACCOUNT } from "../../../shared/modules/passkeys/schemas.ts";
import {
  ConstraintError,
  type Db,
  GatehouseError,
  hashToken,
  insertRow,
  type ListQuery,
  notFound,
  now,
  type Page,
  readPage,
  requireSignIn,
  type Selectable,
  type SignedInCall,
  searchText,
  type Transaction,
} from "../../index.ts";
import { PASSKEY_TAKEN, TOO_MANY_PASSKEYS } from "./errors.ts";
import type { Credential, PasskeysTable } from "./tables.ts";

export type StoredPasskey = Selectable<PasskeysTable>;
type Owned = Pick<StoredPasskey, "id" | "user_id">;
type Notes = Partial<Pick<StoredPasskey, "name" | "created_at" | "last_used_at">>;

export function passkeysOf(db: Db, userId: number): Promise<StoredPasskey[]> {
  const owned = db.selectFrom("auth_passkeys").selectAll().where("user_id", "=", userId);
  return owned.orderBy("id").execute();
}

export function listPasskeys(
  db: Db,
  userId: number,
  query: ListQuery,
): Promise<Page<StoredPasskey>> {
  const owned = db.selectFrom("auth_passkeys").selectAll().where("user_id", "=", userId);
  return readPage(db, owned, query);
}

export function findPasskey(db: Db, credentialId: string): Promise<StoredPasskey | undefined> {
  return db
    .selectFrom("auth_passkeys")
    .selectAll()
    .where("credential_hash", "=", hashToken(credentialId))
    .where("credential_id", "=", credentialId)
    .executeTakeFirst();
}

export async function readPasskey(
  db: Db,
  { id, user_id }: Owned,
): Promise<StoredPasskey | undefined> {
  const passkeys = db.selectFrom("auth_passkeys").selectAll();
  return passkeys.where((eb) => eb.and({ id, user_id })).executeTakeFirst();
}

export function requireRoom(held: StoredPasskey[]): void {
  if (held.length >= PASSKEYS_PER_ACCOUNT) throw new GatehouseError(TOO_MANY_PASSKEYS);
}

/** The account must be locked, or new. */
export async function insertPasskey(
  tx: Transaction,
  user_id: number,
  credential: Credential,
  { name = null, created_at = now(tx), last_used_at = null }: Notes,
): Promise<StoredPasskey> {
  requireRoom(await passkeysOf(tx.db, user_id));
  const keys = {
    credential_hash: hashToken(credential.credential_id),
    search_text: searchText(name),
  };
  const row = { ...credential, ...keys, user_id, name, created_at, last_used_at };
  const id = await insertRow(tx.db, "auth_passkeys", row).catch((error: unknown) => {
    const isTaken = error instanceof ConstraintError && error.kind === "unique";
    throw isTaken ? new GatehouseError(PASSKEY_TAKEN) : error;
  });
  return { ...row, id };
}

export async function updatePasskey(
  db: Db,
  { id, user_id }: Owned,
  changes: Partial<StoredPasskey>,
): Promise<void> {
  const update = db.updateTable("auth_passkeys").set(changes);
  await update.where((eb) => eb.and({ id, user_id })).execute();
}

export async function renamePasskey(
  call: SignedInCall,
  id: number,
  name: string,
): Promise<StoredPasskey> {
  const { db } = call;
  const which = { id, user_id: (await requireSignIn(call)).account.id };
  await updatePasskey(db, which, { name, search_text: searchText(name) });
  const renamed = await readPasskey(db, which);
  if (!renamed) throw notFound("passkey");
  return renamed;
}

export async function deletePasskey(
  { db }: Transaction,
  user_id: number,
  id: number,
): Promise<void> {
  await db
    .deleteFrom("auth_passkeys")
    .where((eb) => eb.and({ id, user_id }))
    .execute();
}
