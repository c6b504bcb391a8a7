import {
  addColumn,
  boolean,
  createIndex,
  createTable,
  integer,
  optional,
  references,
  type Statement,
  string,
  text,
  time,
} from "./schema.ts";

export const gateAndChildSessions: Statement[] = [
  addColumn("users", "service", boolean),

  addColumn("sessions", "amr", string(255)),
  addColumn("sessions", "auth_time", time),
  addColumn("sessions", "kind", string(32)),
  addColumn("sessions", "holder", string(255)),
  addColumn("sessions", "scope", text),
  addColumn("sessions", "parent_id", integer),
  createIndex("sessions", ["kind", "holder"]),
  createIndex("sessions", ["parent_id"]),

  // An app may have a table named `tickets` of its own.
  createTable(
    "auth_tickets",
    {
      token_hash: string(64),
      purpose: string(32),
      user_id: optional(references("users")),
      sealed: text,
      expires_at: time,
    },
    ["token_hash"],
  ),
  createIndex("auth_tickets", ["user_id"]),
  createIndex("auth_tickets", ["expires_at"]),
];
