import { randomUUID } from "node:crypto";
import { prepareForBulkWrites } from "../../db/rows.ts";
import { messageOf } from "../../runtime/messages.ts";
import type { Call } from "../call.ts";
import { type Candidate, importBatch, type Run } from "./batch.ts";
import { readCsv } from "./csv.ts";
import { isJson, readJson } from "./json.ts";
import { toAccount } from "./layouts.ts";
import { openTextFile } from "./text-file.ts";

/** Small enough that a server on the same SQLite file never waits long for the lock. */
const BATCH_ROWS = 1000;

export interface Tally {
  imported: number;
  /** Of those imported, how many must reset their password first. */
  withoutPassword: number;
  importedBefore: number;
  refused: number;
}

export interface ImportOptions {
  dryRun?: boolean;
  encoding?: string;
  onRefusal(row: number, reason: string): void;
  onProgress(tally: Tally): void;
}

/** Each batch is a transaction, so a run that is killed can simply be run again. It sends no mail. */
export async function importUsers(
  call: Call,
  path: string,
  options: ImportOptions,
): Promise<Tally> {
  const file = await openTextFile(path, options.encoding);
  await prepareForBulkWrites(call.db);
  const run: Run = { id: randomUUID(), pretended: options.dryRun ? new Set() : undefined };
  const tally: Tally = { imported: 0, withoutPassword: 0, importedBefore: 0, refused: 0 };
  const batch: Candidate[] = [];
  const refusals: [row: number, reason: string][] = [];

  async function flush(): Promise<void> {
    const candidates = batch.splice(0);
    const outcomes = candidates.length > 0 ? await importBatch(call, run, candidates) : [];
    for (const [index, { row, account }] of candidates.entries()) {
      const outcome = outcomes[index];
      if (typeof outcome === "object") refusals.push([row, outcome.fault]);
      if (outcome === "imported_before") tally.importedBefore++;
      if (outcome === "imported") tally.imported++;
      if (outcome === "imported" && !account.password_hash) tally.withoutPassword++;
    }
    tally.refused += refusals.length;
    for (const refusal of refusals.splice(0).sort(([a], [b]) => a - b))
      options.onRefusal(...refusal);
    options.onProgress(tally);
  }

  for await (const entry of isJson(file) ? readJson(file) : readCsv(file)) {
    try {
      if ("fault" in entry) throw new Error(entry.fault);
      const account = toAccount(entry.value, call.clock());
      if (account) batch.push({ row: entry.row, account });
    } catch (error) {
      refusals.push([entry.row, messageOf(error)]);
    }
    if (batch.length + refusals.length >= BATCH_ROWS) await flush();
  }
  await flush();

  if (Object.values(tally).every((count) => count === 0)) {
    throw new Error(
      'The file holds no users. It should be CSV, a JSON array, {"users": [...]} or one object to a line.',
    );
  }
  return tally;
}
