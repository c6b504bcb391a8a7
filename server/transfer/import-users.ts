import { randomUUID } from "node:crypto";
import type { Call } from "../auth/call.ts";
import { prepareForBulkWrites } from "../db/bulk.ts";
import { messageOf } from "../runtime/messages.ts";
import { CellReader } from "./columns/cells.ts";
import { readChoices } from "./columns/choices.ts";
import { type ColumnUse, surveyFile } from "./columns/survey.ts";
import { type Reading, toPerson } from "./facts/to-person.ts";
import { readEntries } from "./files/entries.ts";
import type { Entry } from "./files/entry.ts";
import { openTextFile } from "./files/text-file.ts";
import { importBatch, toCandidate } from "./store/batch.ts";
import { BatchSize } from "./store/batch-size.ts";
import { hasOnlyImported } from "./store/ids.ts";
import type { Candidate, Outcome, Run } from "./store/run.ts";
import { Tally } from "./tally.ts";
import { readFirebaseProject } from "./vendors/firebase.ts";

export interface ImportOptions {
  dryRun?: boolean;
  update?: boolean;
  encoding?: string;
  /** Each is `FIELD=COLUMN`. */
  map?: string[];
  ignore?: string[];
  unknownHash?: "refuse" | "reset";
  /** The path of a file. */
  firebaseHashConfig?: string;
  /** For a row that was refused, or that differs from its account and was not applied. */
  onProblem?(row: number, reason: string): void;
  /** The total is known once the whole file has been surveyed. */
  onProgress?(rows: number, total?: number): void;
}

export interface Report {
  tally: Tally;
  columns: ColumnUse[];
}

/** A row, read: someone to write, or the reason why not. */
type Read = { row: number; candidate?: Candidate; fault?: string };

/** Each batch is a transaction, so a run that is killed can simply be run again. It sends no mail. */
export async function importUsers(
  call: Call,
  path: string,
  options: ImportOptions = {},
): Promise<Report> {
  const { transfers } = call.plugs;
  const choices = readChoices(options.map, options.ignore);
  const reader = new CellReader(
    choices,
    transfers.map(({ key }) => key),
  );
  const reading: Reading = {
    nowMs: call.clock(),
    config: call.config,
    transfers,
    unknownHash: options.unknownHash,
    firebase: options.firebaseHashConfig
      ? await readFirebaseProject(options.firebaseHashConfig)
      : undefined,
  };
  const file = await openTextFile(path, options.encoding);
  const survey = await surveyFile(readEntries(file, reader), reader, choices, options.onProgress);

  const size = new BatchSize(survey.entries);
  await prepareForBulkWrites(call.db, size.most);
  const run: Run = {
    id: randomUUID(),
    pepper: call.secrets.mac("import marks"),
    update: options.update ?? false,
    keepsIds: await hasOnlyImported(call.db),
    pretended: options.dryRun ? new Set() : undefined,
    matched: new Set(),
  };
  const tally = new Tally();

  function read(entry: Entry): Read | undefined {
    if ("fault" in entry) return entry;
    try {
      const taken = reader.read(entry.value);
      survey.dates.apply(taken.cells);
      const person = toPerson(taken, reading);
      return person && { row: entry.row, candidate: toCandidate(call, run, person) };
    } catch (error) {
      return { row: entry.row, fault: messageOf(error) };
    }
  }

  async function write(batch: Read[]): Promise<void> {
    const startedAt = performance.now();
    const written = await importBatch(
      call,
      run,
      batch.flatMap(({ candidate }) => candidate ?? []),
    );
    size.adjust(performance.now() - startedAt);
    let next = 0;
    for (const { row, candidate, fault = "" } of batch) {
      const outcome: Outcome = (candidate && written[next++]) || { kind: "refused", reason: fault };
      tally.count(row, outcome, candidate?.person);
      if ("reason" in outcome) options.onProblem?.(row, outcome.reason);
    }
    options.onProgress?.(tally.rows, survey.entries);
  }

  const batch: Read[] = [];
  for await (const entries of readEntries(file, reader)) {
    for (const entry of entries) {
      const each = read(entry);
      if (each && batch.push(each) >= size.rows) await write(batch.splice(0));
    }
  }
  await write(batch);

  if (tally.rows > 0) return { tally, columns: survey.columns };
  throw new Error(
    'The file holds no users. It should be CSV, a JSON array, {"users": [...]} or one object to a line.',
  );
}
