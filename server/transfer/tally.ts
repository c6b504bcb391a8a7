import type { Person } from "./facts/person.ts";
import type { Outcome } from "./store/run.ts";

const EXAMPLE_ROWS = 3;

export interface Note {
  count: number;
  /** The first few that it is about. */
  rows: number[];
}

/** What became of a file's rows. */
export class Tally {
  imported = 0;
  updated = 0;
  /** Imported by an earlier run. */
  unchanged = 0;
  differs = 0;
  refused = 0;
  /** Of those imported, how many have no password. */
  withoutPassword = 0;
  /** By their text, what the operator should know about rows that were written. */
  readonly notes = new Map<string, Note>();

  get rows(): number {
    return this.imported + this.updated + this.unchanged + this.differs + this.refused;
  }

  count(row: number, outcome: Outcome, person?: Person): void {
    this[outcome.kind]++;
    if (!person || (outcome.kind !== "imported" && outcome.kind !== "updated")) return;
    for (const text of new Set(person.notes)) this.#note(row, text);
    if (outcome.note) this.#note(row, outcome.note);

    const { password_hash, email, service } = person.account;
    if (outcome.kind === "updated" || password_hash || service) return;
    this.withoutPassword++;
    if (!email && !person.modules)
      this.#note(
        row,
        "No password and no email address, so they need `gatehouse users set-password`",
      );
  }

  #note(row: number, text: string): void {
    const note = this.notes.get(text) ?? { count: 0, rows: [] };
    this.notes.set(text, note);
    if (note.count++ < EXAMPLE_ROWS) note.rows.push(row);
  }
}
