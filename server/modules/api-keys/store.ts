import type { KeyQuery } from "../../../shared/modules/api-keys/schemas.ts";
import {
  type Account,
  accountsById,
  allEqual,
  type Call,
  endHeldBy,
  type Page,
  readPage,
  type Transaction,
} from "../../index.ts";
import type { KeyRow } from "./tables.ts";

export type Key = Omit<KeyRow, "roles"> & { roles: string[] | null; is_expired: boolean };

export function toKey({ clock }: Call, row: KeyRow): Key {
  return {
    ...row,
    roles: row.roles?.split(" ").filter(Boolean) ?? null,
    is_expired: row.expires_at !== null && row.expires_at.getTime() <= clock(),
  };
}

export async function findKeys(
  call: Call,
  which: Partial<Pick<KeyRow, "id" | "user_id" | "key_hash">>,
): Promise<Key[]> {
  const rows = call.db.selectFrom("auth_api_keys").selectAll().where(allEqual(which));
  return (await rows.orderBy("id").execute()).map((row) => toKey(call, row));
}

export async function listKeys(
  call: Call,
  query: KeyQuery,
): Promise<Page<Key & { owner: Account }>> {
  const { db } = call;
  const keys = db.selectFrom("auth_api_keys").selectAll();
  const page = await readPage(db, keys.where(allEqual({ user_id: query.user_id })), query, {
    columns: { name: "sort_text" },
    nullable: ["last_used_at"],
  });
  const owners = await accountsById(
    db,
    page.data.map((row) => row.user_id),
  );
  const data = page.data.flatMap((row) => {
    const owner = owners.get(row.user_id);
    return owner ? { ...toKey(call, row), owner } : [];
  });
  return { ...page, data };
}

/** What marks the sessions of one key. */
export function heldBy(id: number): { kind: string; holder: string } {
  return { kind: "api key", holder: String(id) };
}

/** The owner must be locked, as they are while a key's session starts, so that none is missed. */
export async function removeKey(tx: Transaction, userId: number, id: number): Promise<void> {
  await tx.db
    .deleteFrom("auth_api_keys")
    .where(allEqual({ id, user_id: userId }))
    .execute();
  await endHeldBy(tx, { ...heldBy(id), userId });
}
