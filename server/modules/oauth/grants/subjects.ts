import { randomBytes } from "node:crypto";
import { type Db, type Transaction, type Transfer, z } from "../../../index.ts";

/** The `sub` that apps know a person by. It is made with their first grant. */
export async function findSubject(db: Db, userId: number): Promise<string | undefined> {
  const subjects = db.selectFrom("auth_oauth_subjects").select("subject");
  return (await subjects.where("user_id", "=", userId).executeTakeFirst())?.subject;
}

/** The account must be locked. */
export async function subjectFor(tx: Transaction, userId: number): Promise<string> {
  const known = await findSubject(tx.db, userId);
  if (known) return known;
  // Neither a username nor a client's id can have a tilde there.
  const subject = `u~${randomBytes(16).toString("hex")}`;
  await store(tx, userId, subject);
  return subject;
}

async function store({ db }: Transaction, user_id: number, subject: string): Promise<void> {
  await db.insertInto("auth_oauth_subjects").values({ user_id, subject }).execute();
}

/** So that apps still know people who were moved to another installation. */
export const subjectTransfer: Transfer = {
  key: "oauth_subject",
  schema: z.string().regex(/^u~[\da-f]{32}$/, "Must be as `users export` wrote it."),
  async export(db, userIds) {
    const subjects = db.selectFrom("auth_oauth_subjects").selectAll();
    const rows = await subjects.where("user_id", "in", userIds).execute();
    return new Map(rows.map(({ user_id, subject }) => [user_id, subject]));
  },
  async import(tx, userId, subject) {
    if (!(await findSubject(tx.db, userId))) await store(tx, userId, String(subject));
  },
};
