import {
  createIndex,
  createTable,
  id,
  integer,
  references,
  type Statement,
  string,
  text,
  time,
} from "./schema.ts";

export const recoveryAndImport: Statement[] = [
  createTable(
    "links",
    {
      token_hash: string(64),
      user_id: references("users"),
      purpose: string(16),
      email: string(255),
      expires_at: time,
    },
    ["token_hash"],
  ),
  createIndex("links", ["user_id"]),
  createIndex("links", ["expires_at"]),

  createTable("mail_requests", { id, sealed: text }),
  createTable("outbox", { id, sealed: text, tries: integer, due_at: time, expires_at: time }),
  createIndex("outbox", ["due_at"]),

  createTable(
    "totp",
    { user_id: references("users"), sealed_secret: text, used_steps: string(255) },
    ["user_id"],
  ),
  createTable("recovery_codes", { user_id: references("users"), code_mac: string(64) }, [
    "user_id",
    "code_mac",
  ]),

  createTable("imported_rows", { row_mac: string(64), run: string(64) }, ["row_mac"]),
];
