import { hasCode } from "../../../shared/errors.ts";
import { accountKey } from "../../../shared/names.ts";
import { newAccountFields } from "../accounts/create.ts";
import { type AccountFields, toRow } from "../accounts/store.ts";
import { auditAll } from "../audit.ts";
import { type Call, transaction } from "../call.ts";

export interface Candidate {
  row: number;
  account: Partial<AccountFields>;
}

export type Outcome = "imported" | "imported_before" | { fault: string };

export interface Run {
  id: string;
  /** In a dry run: the keys of the rows that would have been written. */
  pretended?: Set<string>;
}

const RACE_TRIES = 5;

/** Imports what it can of a batch in one transaction, and says what became of each candidate. */
export async function importBatch(call: Call, run: Run, batch: Candidate[]): Promise<Outcome[]> {
  for (let tries = 1; ; tries++) {
    const { outcomes, accepted } = await sortOut(call, run, batch);
    try {
      if (!run.pretended && accepted.length > 0) await insert(call, run, accepted);
      return outcomes;
    } catch (error) {
      // The unique indexes still decide. Someone registered one of these names since the look-up.
      if (!hasCode(error, "conflict") || tries === RACE_TRIES) throw error;
    }
  }
}

interface Prepared {
  user: ReturnType<typeof toRow>;
  /** Recognises the row in a later run, even once its account has been changed or deleted. */
  row_mac: string;
}

async function sortOut(
  call: Call,
  run: Run,
  batch: Candidate[],
): Promise<{ outcomes: Outcome[]; accepted: Prepared[] }> {
  const { db, secrets } = call;
  const prepared = batch.map(({ account }) => ({
    user: toRow(newAccountFields(call, account)),
    row_mac: secrets.mac(
      "import",
      accountKey(account.username ?? ""),
      accountKey(account.email ?? ""),
      account.password_hash ?? "",
    ),
  }));
  const keysOf = ({ user }: Prepared): string[] =>
    user.email_key ? [user.username_key, user.email_key] : [user.username_key];
  const keys = prepared.flatMap(keysOf);

  const [usernames, emails, earlier] = await Promise.all([
    db
      .selectFrom("usernames")
      .select("username_key as key")
      .where("username_key", "in", keys)
      .execute(),
    db.selectFrom("users").select("email_key as key").where("email_key", "in", keys).execute(),
    db
      .selectFrom("imported_rows")
      .selectAll()
      .where(
        "row_mac",
        "in",
        prepared.map(({ row_mac }) => row_mac),
      )
      .execute(),
  ]);
  const taken = run.pretended ?? new Set<string>();
  for (const { key } of [...usernames, ...emails]) taken.add(key ?? "");
  const fromEarlierRuns = new Set(
    earlier.filter((row) => row.run !== run.id).map((row) => row.row_mac),
  );

  const outcomes = prepared.map((each): Outcome => {
    if (fromEarlierRuns.has(each.row_mac)) return "imported_before";
    const duplicate = keysOf(each).find((key) => taken.has(key));
    if (duplicate) return { fault: `it is a duplicate: ${duplicate} is taken` };
    for (const key of keysOf(each)) taken.add(key);
    return "imported";
  });
  return { outcomes, accepted: prepared.filter((_, index) => outcomes[index] === "imported") };
}

function insert(call: Call, run: Run, accepted: Prepared[]): Promise<void> {
  const users = accepted.map(({ user }) => user);
  const usernames = users.map(({ username_key }) => username_key);
  return transaction(call, async (tx) => {
    const { db } = tx;
    await db
      .insertInto("usernames")
      .values(usernames.map((username_key) => ({ username_key })))
      .execute();
    await db.insertInto("users").values(users).execute();
    await db
      .insertInto("imported_rows")
      .values(accepted.map(({ row_mac }) => ({ row_mac, run: run.id })))
      .execute();
    const created = await db
      .selectFrom("users")
      .select(["id", "username"])
      .where("username_key", "in", usernames)
      .execute();
    await auditAll(tx, "user_created", created, "imported");
  });
}
