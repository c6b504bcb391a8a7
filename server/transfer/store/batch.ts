import { GatehouseError } from "../../../shared/errors.ts";
import { newAccountFields } from "../../auth/accounts/create.ts";
import { toRow } from "../../auth/accounts/store.ts";
import { type Call, transaction } from "../../auth/call.ts";
import { requireClaimsFit } from "../../auth/sessions/claims.ts";
import type { Person } from "../facts/person.ts";
import { insertAll } from "./insert.ts";
import { factsMark, rowMac } from "./marks.ts";
import { planBatch } from "./plan.ts";
import type { Candidate, Outcome, Run } from "./run.ts";
import { applyUpdate } from "./update.ts";

/** Throws what is wrong with the person. */
export function toCandidate(call: Call, run: Run, person: Person): Candidate {
  const { account } = person;
  const fields = newAccountFields(call, account);
  fields.roles = account.roles ?? fields.roles;
  fields.ownership = account.ownership ?? fields.ownership;
  fields.created_at = account.created_at ?? fields.created_at;
  fields.expires_at = account.expires_at ?? null;
  fields.last_sign_in_at = account.last_sign_in_at ?? null;
  fields.totp_enabled = person.totp !== undefined;
  if (!fields.disabled) requireClaimsFit(call.config, fields);
  const [row_mac, facts_mac] = [rowMac(call, person), factsMark(run, person)];
  return { person, fields, user: toRow(fields), row_mac, facts_mac };
}

/** Writes what it can of a batch in one transaction, and says what became of each candidate. */
export async function importBatch(
  call: Call,
  run: Run,
  batch: Candidate[],
  isLastTry = false,
): Promise<Outcome[]> {
  if (batch.length === 0) return [];
  const { outcomes, inserts, updates, matched } = await planBatch(call, run, batch);
  try {
    if (!run.pretended && inserts.length + updates.length > 0) {
      await transaction(call, async (tx) => {
        await insertAll(tx, run, inserts);
        for (const update of updates) await applyUpdate(tx, run, update);
      });
    }
  } catch (error) {
    // The unique indexes still decide. Someone may have registered one of these names since the
    // look-up, or a module may refuse its data. Halving the batch finds the row.
    if (!(error instanceof GatehouseError) || error.status >= 500) throw error;
    if (isLastTry) return [{ kind: "refused", reason: error.message }];
    const half = Math.ceil(batch.length / 2);
    const first = await importBatch(call, run, batch.slice(0, half), batch.length === 1);
    return [...first, ...(await importBatch(call, run, batch.slice(half)))];
  }
  for (const id of matched) run.matched.add(id);
  return outcomes;
}
