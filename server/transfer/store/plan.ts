import type { Call } from "../../auth/call.ts";
import type { Db, ImportedRowsTable } from "../../db/tables.ts";
import { compare } from "./compare.ts";
import { findEarlier } from "./earlier.ts";
import { freeIds } from "./ids.ts";
import type { Insert } from "./insert.ts";
import type { Candidate, Outcome, Run } from "./run.ts";
import type { Update } from "./update.ts";

export interface Plan {
  outcomes: Outcome[];
  inserts: Insert[];
  updates: Update[];
  matched: Set<number>;
}

const NEW_ID =
  "Given a new id, since this database has had accounts. The old one is their external_id, unless they had one";

/** Decides what becomes of each candidate, and writes nothing. */
export async function planBatch(call: Call, run: Run, batch: Candidate[]): Promise<Plan> {
  const plan: Plan = { outcomes: [], inserts: [], updates: [], matched: new Set() };
  const stored = await takenKeys(call.db, batch);
  const records = await recordsOf(call.db, run, batch);
  const ids = await freeIds(call.db, run, batch);
  const claimed = run.pretended ?? new Set<string>();

  function add(candidate: Candidate): Outcome {
    const { id } = candidate.person;
    const keepsId = id !== undefined && ids.delete(id);
    plan.inserts.push({ candidate, id: keepsId ? id : undefined });
    for (const key of keysOf(candidate)) claimed.add(key);
    return { kind: "imported", note: id === undefined || keepsId ? undefined : NEW_ID };
  }

  /** Undefined if no earlier run imported this person. */
  async function revisit(candidate: Candidate): Promise<Outcome | undefined> {
    const earlier = await findEarlier(call, run, candidate, records.get(candidate.row_mac));
    if (earlier === "deleted") return { kind: "unchanged" };
    if (!earlier || earlier.record.run === run.id) return undefined;
    const { id } = earlier.account;
    if (run.matched.has(id) || plan.matched.has(id)) return undefined;
    plan.matched.add(id);

    const update = await compare(call, run, candidate, earlier);
    if (update.differences.length === 0) return { kind: "unchanged" };
    const differs = `it differs from the account that an earlier run made, in ${update.differences.join(", ")}`;
    if (!earlier.isUntouched)
      return {
        kind: "differs",
        reason: `${differs}. That has been used or changed since, so change it by hand`,
      };
    if (!run.update) return { kind: "differs", reason: `${differs}. --update applies it` };
    plan.updates.push(update);
    return { kind: "updated" };
  }

  for (const candidate of batch) {
    const record = records.get(candidate.row_mac);
    if (record?.user_id && record.facts_mac === candidate.facts_mac) {
      plan.matched.add(record.user_id);
      plan.outcomes.push({ kind: "unchanged" });
      continue;
    }
    const keys = keysOf(candidate);
    const isKnown = record || keys.some((key) => stored.has(key));
    const revisited = isKnown ? await revisit(candidate) : undefined;
    const taken = keys.find((key) => stored.has(key) || claimed.has(key));
    plan.outcomes.push(revisited ?? (taken || record ? duplicate(taken) : add(candidate)));
  }
  return plan;
}

function duplicate(key = "its account"): Outcome {
  return { kind: "refused", reason: `it is a duplicate: ${key} is taken` };
}

function keysOf({ user }: Candidate): string[] {
  return user.email_key ? [user.username_key, user.email_key] : [user.username_key];
}

async function takenKeys(db: Db, batch: Candidate[]): Promise<Set<string | null>> {
  const usernames = await db
    .selectFrom("usernames")
    .select("username_key as key")
    .where(
      "username_key",
      "in",
      batch.map(({ user }) => user.username_key),
    )
    .execute();
  const emails = await db
    .selectFrom("users")
    .select("email_key as key")
    .where(
      "email_key",
      "in",
      batch.map(({ user }) => user.email_key ?? ""),
    )
    .execute();
  return new Set([...usernames, ...emails].map(({ key }) => key));
}

async function recordsOf(
  db: Db,
  run: Run,
  batch: Candidate[],
): Promise<Map<string, ImportedRowsTable>> {
  const records = await db
    .selectFrom("imported_rows")
    .selectAll()
    .where(
      "row_mac",
      "in",
      batch.map(({ row_mac }) => row_mac),
    )
    .where("run", "!=", run.id)
    .execute();
  return new Map(records.map((record) => [record.row_mac, record]));
}
