import { addColumn, createIndex, integer, type Statement, string } from "./schema.ts";

export const importedAccounts: Statement[] = [
  // No foreign key: a row is still recognised once its account is deleted.
  addColumn("imported_rows", "user_id", integer),
  addColumn("imported_rows", "facts_mac", string(22)),
  addColumn("imported_rows", "account_mac", string(22)),
  createIndex("imported_rows", ["user_id"]),
];
