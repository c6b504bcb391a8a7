import { GatehouseError } from "../../../shared/errors.ts";
import { auditAll } from "../../auth/audit.ts";
import type { Transaction } from "../../auth/call.ts";
import { SEALED_TOTP } from "../../auth/totp/store.ts";
import { insertMany } from "../../db/bulk.ts";
import type { Db } from "../../db/tables.ts";
import { insertWithIds } from "./ids.ts";
import { accountMark } from "./marks.ts";
import type { Candidate, Run } from "./run.ts";

export interface Insert {
  candidate: Candidate;
  /** Undefined for the next that is free. */
  id?: number;
}

export async function insertAll(tx: Transaction, run: Run, inserts: Insert[]): Promise<void> {
  if (inserts.length === 0) return;
  const { db, secrets } = tx;
  for (const { candidate, id } of inserts) {
    const { person, fields, user } = candidate;
    // So that the app can still find whom its own tables mean.
    if (!id && person.id) fields.external_id = user.external_id ??= String(person.id);
  }

  const accounts = await insertUsers(db, inserts);
  const records = accounts.map(({ candidate: { row_mac, facts_mac, fields }, user_id }) => ({
    row_mac,
    run: run.id,
    user_id,
    facts_mac,
    account_mac: accountMark(run, fields),
  }));
  await insertMany(db, "imported_rows", records);
  const factors = accounts.flatMap(({ candidate: { person }, user_id }) => {
    if (!person.totp) return [];
    const sealed_secret = secrets.seal(SEALED_TOTP.place({ user_id }), person.totp);
    return { user_id, sealed_secret, used_steps: "" };
  });
  await insertMany(db, "totp", factors);
  for (const { candidate, user_id } of accounts)
    if (candidate.person.modules) await importModules(tx, user_id, candidate.person.modules);
  const made = accounts.map(({ candidate, user_id }) => ({
    id: user_id,
    username: candidate.user.username,
  }));
  await auditAll(tx, "user_created", made, "imported");
}

async function insertUsers(
  db: Db,
  inserts: Insert[],
): Promise<{ candidate: Candidate; user_id: number }[]> {
  const usernames = inserts.map(({ candidate }) => ({ username_key: candidate.user.username_key }));
  await insertMany(db, "usernames", usernames);
  await insertWithIds(
    db,
    inserts.flatMap(({ candidate, id }) => (id ? { ...candidate.user, id } : [])),
  );

  // MySQL does not tell the ids of several rows, so they are read back from the end of the table.
  const users = db.selectFrom("users").select(["id", "username"]);
  const last = await users.orderBy("id", "desc").limit(1).executeTakeFirst();
  await insertMany(
    db,
    "users",
    inserts.filter(({ id }) => !id).map(({ candidate }) => candidate.user),
  );
  const added = await users.where("id", ">", last?.id ?? 0).execute();
  const ids = new Map(added.map(({ id, username }) => [username, id]));
  return inserts.map(({ candidate, id }) => ({
    candidate,
    user_id: id ?? Number(ids.get(candidate.user.username)),
  }));
}

export async function importModules(
  tx: Transaction,
  userId: number,
  data: Record<string, unknown>,
): Promise<void> {
  for (const transfer of tx.plugs.transfers.filter(({ key }) => key in data)) {
    await transfer.import(tx, userId, data[transfer.key]).catch((error: unknown) => {
      if (!(error instanceof GatehouseError) || error.status !== 409) throw error;
      const message = `column ${transfer.key}: ${error.message}`;
      throw new GatehouseError("conflict", { message });
    });
  }
}
