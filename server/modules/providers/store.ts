import type { LinkedIdentity } from "../../../shared/modules/providers/schemas.ts";
import {
  type Call,
  ConstraintError,
  hashToken,
  now,
  type Selectable,
  type Transaction,
} from "../../index.ts";
import type { Person } from "./dialects/dialect.ts";
import { failure } from "./errors.ts";
import { providerOfIssuer } from "./settings.ts";
import type { IdentitiesTable } from "./tables.ts";

export const IDENTITIES_PER_USER = 20;

type Key = Pick<Person, "issuer" | "subject">;

function fingerprintOf({ issuer, subject }: Key): string {
  return hashToken(JSON.stringify([issuer, subject]));
}

export function findIdentity(
  { db }: Call,
  key: Key,
): Promise<Selectable<IdentitiesTable> | undefined> {
  const rows = db.selectFrom("auth_identities").selectAll();
  return rows.where("fingerprint", "=", fingerprintOf(key)).executeTakeFirst();
}

export async function listIdentities(
  { db, config }: Call,
  userId: number,
): Promise<LinkedIdentity[]> {
  const own = db.selectFrom("auth_identities").where("user_id", "=", userId);
  return (await own.selectAll().orderBy("id").execute()).map((row) => {
    const provider = providerOfIssuer(config, row.issuer);
    return {
      ...row,
      provider: provider?.name ?? row.provider,
      label: provider?.label ?? row.provider,
      is_usable: provider !== undefined,
    };
  });
}

export async function addIdentity(
  tx: Transaction,
  user_id: number,
  provider: string,
  { issuer, subject, email }: Key & { email?: string | null },
  last_used_at: Date | null = null,
): Promise<void> {
  const fingerprint = fingerprintOf({ issuer, subject });
  const row = { user_id, provider, issuer, subject, fingerprint, email: email ?? null };
  try {
    const insert = tx.db.insertInto("auth_identities");
    await insert.values({ ...row, created_at: now(tx), last_used_at }).execute();
  } catch (error) {
    const isTaken = error instanceof ConstraintError && error.kind === "unique";
    throw isTaken ? failure("identity_taken") : error;
  }
}

export async function recordUse(tx: Transaction, id: number, { email }: Person): Promise<void> {
  const row = tx.db.updateTable("auth_identities").where("id", "=", id);
  await row.set({ email: email ?? null, last_used_at: now(tx) }).execute();
}

/** How a link is named in the list of ways in, the audit log and mail. */
export function nameOfLink({ label, email }: { label: string; email?: string | null }): string {
  return email ? `${label}, ${email}` : label;
}
