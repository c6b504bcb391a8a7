import type { Judge } from "./concerns.ts";

/**
 * One fact of an entry. Every value in the file ends in exactly one cell, and a cell either has a
 * field or is reported as dropped. That is what keeps a fact from vanishing unseen.
 */
export interface Cell {
  /** A nested value has its path, as in `flags.banned`. */
  column: string;
  /** Undefined if it is blank. */
  value: unknown;
  /** A `Field`, a module's key, or a key of Gatehouse's own export. */
  field?: string;
  /** Of several cells with one field, the lowest comes first. `--map` gives -1. */
  rank: number;
  /** Set if it has no field, and the operator has not said to ignore it. */
  judge?: Judge;
  /** Why its value cannot be used. */
  fault?: string;
}
