import type { AccountFields, toRow } from "../../auth/accounts/store.ts";
import type { Person } from "../facts/person.ts";

/** What one run remembers from batch to batch. */
export interface Run {
  id: string;
  /** A secret of the installation, the same in every run. */
  pepper: string;
  update: boolean;
  /** Whether exported users may keep their ids. */
  keepsIds: boolean;
  /** In a dry run: the keys of the rows that would have been written. */
  pretended?: Set<string>;
  /** The accounts of earlier runs that a row has stood for. A second such row is a duplicate. */
  matched: Set<number>;
}

export type Outcome =
  | { kind: "imported" | "updated"; note?: string }
  | { kind: "unchanged" }
  | { kind: "differs" | "refused"; reason: string };

/** A person, made ready to be written. */
export interface Candidate {
  person: Person;
  /** With the defaults of a new account. */
  fields: AccountFields;
  user: ReturnType<typeof toRow>;
  row_mac: string;
  facts_mac: string;
}
