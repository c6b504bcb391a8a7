import { type Call, now, type Transaction } from "./call.ts";
import { networkOf } from "./network.ts";

/** Notes that the owner signs in from here. The account must be locked. */
export async function rememberNetwork(tx: Transaction, user_id: number): Promise<void> {
  const [network, last_used_at] = [networkOf(tx.address), now(tx)];
  const { numUpdatedRows } = await tx.db
    .updateTable("known_networks")
    .set({ last_used_at })
    .where((eb) => eb.and({ user_id, network }))
    .executeTakeFirstOrThrow();
  if (numUpdatedRows > 0n) return;
  await tx.db.insertInto("known_networks").values({ user_id, network, last_used_at }).execute();
}

export async function hasSignedInFrom(
  { db }: Pick<Call, "db">,
  user_id: number,
  network: string,
): Promise<boolean> {
  const known = db.selectFrom("known_networks").select("user_id");
  return Boolean(await known.where((eb) => eb.and({ user_id, network })).executeTakeFirst());
}

export async function forgetNetworks({ db }: Pick<Call, "db">, userId: number): Promise<void> {
  await db.deleteFrom("known_networks").where("user_id", "=", userId).execute();
}
