import { sql } from "kysely";
import { kindOf } from "../drivers/flavour.ts";
import {
  addColumn,
  createIndex,
  createTable,
  integer,
  optional,
  type Statement,
  string,
  text,
  time,
} from "./schema.ts";

export const activityAndFailures: Statement[] = [
  createTable(
    "daily_activity",
    {
      day: string(10),
      sign_ups: integer,
      sign_ins: integer,
      failures: integer,
      counted_until: time,
    },
    ["day"],
  ),

  addColumn("outbox", "last_error", text),
  addColumn("outbox", "last_failed_try", integer),
  createTable(
    "failed_deliveries",
    {
      id: integer,
      topic: string(64),
      recipient: optional(text),
      subject: optional(text),
      reason: text,
      tries: integer,
      search_text: text,
      created_at: time,
    },
    ["id"],
  ),
  createIndex("failed_deliveries", ["created_at"]),

  // MySQL indexes no `text` column whole. The most roles that a user can have take 664 characters.
  {
    build: (db, flavour) => ({
      compile: () =>
        kindOf(db) === "mysql"
          ? sql`alter table users modify roles ${sql.raw(string(750).type(flavour))} not null`.compile(
              db,
            )
          : sql`select 1`.compile(db),
    }),
  },
  createIndex("users", ["roles"]),
];
