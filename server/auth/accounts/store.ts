import { type Selectable, sql } from "kysely";
import { notFound } from "../../../shared/errors.ts";
import { FAULTS } from "../../../shared/faults.ts";
import { accountKey } from "../../../shared/names.ts";
import type { Page } from "../../../shared/paging.ts";
import type { JsonObject, UserQuery } from "../../../shared/users.ts";
import { explainClash } from "../../db/errors.ts";
import { contains, readPage, textKeys } from "../../db/records/paging.ts";
import { allEqual, insertRow, LONG_READ } from "../../db/rows.ts";
import type { Db, UsersTable } from "../../db/tables.ts";
import { isAdmin } from "../call.ts";
import { mayMatch } from "./search.ts";

type Row = Selectable<UsersTable>;
type Derived = "username_key" | "email_key" | "is_admin" | "sort_text" | "search_text";

/** A user, secrets included. An operation's output schema is what keeps those out of a reply. */
export type Account = Omit<Row, Derived | "roles" | "metadata" | "profile" | "service"> & {
  roles: string[];
  service: boolean;
  metadata: JsonObject;
  profile: JsonObject;
};
export type AccountFields = Omit<Account, "id">;
/** The id is one from `drawAccountId`, if there is one. */
export type NewAccountFields = AccountFields & { id?: number };

const explainTaken = explainClash({
  username: FAULTS.username_taken,
  email: FAULTS.email_taken,
});

function toAccount(row: Row): Account {
  return {
    ...row,
    roles: row.roles.split(" ").filter(Boolean),
    service: row.service ?? false,
    metadata: JSON.parse(row.metadata ?? "{}"),
    profile: JSON.parse(row.profile ?? "{}"),
  };
}

function toJson(object: JsonObject): string | null {
  return Object.keys(object).length > 0 ? JSON.stringify(object) : null;
}

export function toRow(account: AccountFields): Omit<Row, "id"> {
  const { username, email, name, roles } = account;
  const stored = {
    username_key: accountKey(username),
    email_key: email && accountKey(email),
    roles: [...new Set(roles)].sort().join(" "),
    metadata: toJson(account.metadata),
    profile: toJson(account.profile),
    is_admin: isAdmin(account),
  };
  // Adding to a spread object is several times slower, which a long import would feel.
  return Object.assign({}, account, stored, textKeys(name, username, email));
}

/** By username or by address: only an address has an `@`, so the two never meet. */
export async function findAccount(db: Db, name: string): Promise<Account | undefined> {
  const key = accountKey(name);
  const row = await db
    .selectFrom("users")
    .selectAll()
    .where((eb) => eb("username_key", "=", key).or("email_key", "=", key))
    .executeTakeFirst();
  return row && toAccount(row);
}

export async function getAccount(db: Db, id: number): Promise<Account> {
  const row = await db.selectFrom("users").selectAll().where("id", "=", id).executeTakeFirst();
  if (!row) throw notFound("user");
  return toAccount(row);
}

export async function accountsById(db: Db, ids: number[]): Promise<Map<number, Account>> {
  if (ids.length === 0) return new Map();
  const rows = await db.selectFrom("users").selectAll().where("id", "in", ids).execute();
  return new Map(rows.map((row) => [row.id, toAccount(row)]));
}

/** Starting a session and ending them all both take this lock, so neither can miss the other. */
export async function lockAccount(transaction: Db, id: number): Promise<Account | undefined> {
  const user = transaction.selectFrom("users").selectAll().where("id", "=", id);
  const row = await user.forUpdate().executeTakeFirst();
  return row && toAccount(row);
}

export async function lockExistingAccount(transaction: Db, id: number): Promise<Account> {
  const account = await lockAccount(transaction, id);
  if (!account) throw notFound("user");
  return account;
}

/** This row outlives the account, so that a token's `sub` never comes to mean someone else. */
export async function reserveUsername(
  db: Db,
  username: string,
  expires_at?: Date | null,
): Promise<void> {
  await db
    .insertInto("usernames")
    .values({ username_key: accountKey(username), expires_at })
    .execute()
    .catch(explainTaken);
}

/** Also true of one that is only reserved. */
export async function isUsernameTaken(db: Db, username: string): Promise<boolean> {
  const names = db.selectFrom("usernames").select("username_key");
  return Boolean(await names.where("username_key", "=", accountKey(username)).executeTakeFirst());
}

/** Uses an id up and leaves no row. No database gives it out again, so it can be inserted later. */
export async function drawAccountId(transaction: Db, fields: AccountFields): Promise<number> {
  const id = await insertRow(transaction, "users", toRow(fields)).catch(explainTaken);
  await transaction.deleteFrom("users").where("id", "=", id).execute();
  return id;
}

export async function insertAccount(transaction: Db, fields: NewAccountFields): Promise<Account> {
  const row = toRow(fields);
  await reserveUsername(transaction, fields.username);
  const id = await insertRow(transaction, "users", row).catch(explainTaken);
  return toAccount({ ...row, id });
}

/** The account must be locked. */
export async function saveAccount(
  transaction: Db,
  { id, ...fields }: Account,
  changes: Partial<AccountFields>,
): Promise<Account> {
  const row = toRow({ ...fields, ...changes });
  await transaction
    .updateTable("users")
    .set(row)
    .where("id", "=", id)
    .execute()
    .catch(explainTaken);
  return toAccount({ ...row, id });
}

export async function listAccounts(db: Db, query: UserQuery): Promise<Page<Account>> {
  let users = db.selectFrom("users").selectAll().modifyEnd(LONG_READ);
  if (query.search) users = users.where(await mayMatch(db, query.search));
  if (query.disabled !== undefined) users = users.where("disabled", "=", query.disabled);
  if (query.external_id !== undefined) users = users.where("external_id", "=", query.external_id);
  if (query.role) users = users.where(contains(sql`concat(' ', roles, ' ')`, ` ${query.role} `));
  const page = await readPage(db, users, query, {
    columns: { username: "username_key", email: "email_key", name: "sort_text" },
    nullable: ["email", "last_sign_in_at"],
  });
  return { ...page, data: page.data.map(toAccount) };
}

export async function* everyAccount(db: Db): AsyncGenerator<Account> {
  for (let after: number | undefined = 0; after !== undefined; ) {
    const users = db.selectFrom("users").selectAll().orderBy("id").limit(1000);
    const rows: Row[] = await users.where("id", ">", after).execute();
    yield* rows.map(toAccount);
    after = rows.at(-1)?.id;
  }
}

export async function hasAccounts(db: Db): Promise<boolean> {
  return Boolean(await db.selectFrom("users").select("id").limit(1).executeTakeFirst());
}

export async function hasEnabledAdmin(db: Db): Promise<boolean> {
  const admins = db
    .selectFrom("users")
    .select("id")
    .where(allEqual({ is_admin: true, disabled: false }))
    // One that cannot sign in is of no use to whoever is locked out.
    .where((eb) => eb("service", "is", null).or("service", "=", false));
  return Boolean(await admins.limit(1).executeTakeFirst());
}

/** Once an admin has made or removed the account at an address, an invitation there is out of date. */
export async function withdrawInvitationTo(db: Db, email: string | null): Promise<void> {
  if (email)
    await db.deleteFrom("user_invitations").where("email_key", "=", accountKey(email)).execute();
}
