import { fieldError, type GatehouseError } from "../../../shared/errors.ts";
import { FAULTS } from "../../../shared/faults.ts";
import { accountKey } from "../../../shared/names.ts";
import { allEqual } from "../../db/rows.ts";
import type { LinksTable } from "../../db/tables.ts";
import { HOUR, MINUTE } from "../../runtime/clock.ts";
import { type Account, lockAccount } from "../accounts/store.ts";
import { type Call, now, type Transaction } from "../call.ts";
import { hashToken, randomToken } from "../secrets/random-tokens.ts";

export type Purpose = LinksTable["purpose"];

const LIFETIME_MS: Record<Purpose, number> = {
  reset: 30 * MINUTE,
  verify: 24 * HOUR,
  change: 24 * HOUR,
};

export interface Link {
  token: string;
  expires_at: Date;
}

/** The account must be locked, so that a change of password cannot miss this link. */
export async function createLink(
  tx: Transaction,
  purpose: Purpose,
  user_id: number,
  email: string,
): Promise<Link> {
  const [token, expires_at] = [randomToken(), now(tx, LIFETIME_MS[purpose])];
  await tx.db
    .insertInto("links")
    .values({ token_hash: hashToken(token), user_id, purpose, email, expires_at })
    .execute();
  return { token, expires_at };
}

export function spentLink(): GatehouseError {
  return fieldError("invalid_input", "token", FAULTS.link_spent);
}

export async function findLink(
  call: Call,
  token: string,
  purposes: Purpose[],
): Promise<LinksTable> {
  const link = await call.db
    .selectFrom("links")
    .selectAll()
    .where("token_hash", "=", hashToken(token))
    .where("purpose", "in", purposes)
    .where("expires_at", ">", now(call))
    .executeTakeFirst();
  if (!link) throw spentLink();
  return link;
}

/** Uses a link up, and returns its account, locked. Of two requests, only one deletes the row. */
export async function spendLink(tx: Transaction, link: LinksTable): Promise<Account> {
  const account = await lockAccount(tx.db, link.user_id);
  const deletion = tx.db.deleteFrom("links").where("token_hash", "=", link.token_hash);
  const { numDeletedRows } = await deletion.executeTakeFirstOrThrow();
  if (!account || account.disabled || numDeletedRows === 0n) throw spentLink();
  if (link.purpose !== "change" && accountKey(link.email) !== accountKey(account.email ?? ""))
    throw spentLink();
  return account;
}

export async function voidLinks(
  { db }: Transaction,
  userId: number,
  { purpose, exceptTo }: { purpose?: Purpose; exceptTo?: string } = {},
): Promise<void> {
  const links = db.deleteFrom("links").where(allEqual({ user_id: userId, purpose }));
  await (exceptTo ? links.where("email", "!=", exceptTo) : links).execute();
}
