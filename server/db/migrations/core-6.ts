import { sql } from "kysely";
import {
  addColumn,
  createIndex,
  createTable,
  id,
  references,
  type Statement,
  string,
  text,
  time,
} from "./schema.ts";

export const languagesAndInvitations: Statement[] = [
  addColumn("users", "locale", string(35)),
  addColumn("users", "last_sign_in_at", time),
  // As far back as the audit log goes.
  {
    build: (db) => ({
      compile: () =>
        sql`update users set last_sign_in_at = (
            select max(created_at) from audit_log where user_id = users.id and event = 'signed_in'
          ) where id in (select user_id from audit_log where event = 'signed_in')`.compile(db),
    }),
  },

  // An app may have a table named `invitations` of its own.
  createTable("user_invitations", {
    id,
    token_hash: string(64),
    email: string(255),
    email_key: string(255),
    roles: text,
    invited_by: references("users"),
    search_text: text,
    created_at: time,
    expires_at: time,
  }),
  createIndex("user_invitations", ["token_hash"], { unique: true }),
  createIndex("user_invitations", ["email_key"], { unique: true }),
  createIndex("user_invitations", ["invited_by"]),
  createIndex("user_invitations", ["expires_at"]),
];
