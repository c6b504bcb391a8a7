import { sql } from "kysely";
import { DAY } from "../../runtime/clock.ts";
import { addColumn, createIndex, integer, type Statement, string, text, time } from "./schema.ts";

export const sessionsAndTopics: Statement[] = [
  addColumn("sessions", "sealed_salt", text),
  addColumn("sessions", "spent_at", text),
  addColumn("sessions", "oldest_tolerated", integer),

  addColumn("users", "expires_at", time),
  createIndex("users", ["expires_at"]),
  addColumn("usernames", "expires_at", time),
  createIndex("usernames", ["expires_at"]),

  {
    build: (db, flavour) =>
      db.schema
        .alterTable("outbox")
        .addColumn("topic", sql.raw(`${string(64).type(flavour)} not null default 'mail'`)),
  },
  createIndex("outbox", ["topic", "due_at"]),
  // The table stays, empty, so that a node of release 0.1.0 works until its turn to be upgraded.
  {
    build: (db) => ({
      compile: () =>
        sql`insert into outbox (topic, sealed, tries, due_at, expires_at)
          select 'mail request', sealed, 0, ${new Date(0)}, ${new Date(Date.now() + DAY)}
          from mail_requests order by id`.compile(db),
    }),
  },
  { build: (db) => ({ compile: () => sql`delete from mail_requests`.compile(db) }) },
];
