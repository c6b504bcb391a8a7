import type { AccountFields } from "../../auth/accounts/store.ts";

/** All that a file says of one person. */
export interface Person {
  /** What the file does not say is undefined. */
  account: Partial<AccountFields>;
  /** The id that they had in the Gatehouse that exported them. */
  id?: number;
  /** The file's hash, even if it is not to be imported. */
  givenHash?: string;
  totp?: string;
  /** What modules are to import, by their keys. */
  modules?: Record<string, unknown>;
  notes: string[];
}
