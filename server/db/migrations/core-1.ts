import {
  boolean,
  createIndex,
  createTable,
  id,
  integer,
  optional,
  references,
  type Statement,
  string,
  text,
  textKeyColumns,
  time,
} from "./schema.ts";

export const accountsAndSessions: Statement[] = [
  createTable("locks", { name: string(64), counter: integer }, ["name"]),
  {
    build: (db) =>
      db
        .insertInto("locks")
        .values(["admins", "keys", "revocations"].map((name) => ({ name, counter: 0 }))),
  },
  createTable("installation", { name: string(64), value: text }, ["name"]),
  createTable(
    "signing_keys",
    { kid: string(64), sealed_private_key: text, signs_from: time, created_at: time },
    ["kid"],
  ),

  createTable("usernames", { id, username_key: string(255) }),
  createIndex("usernames", ["username_key"], { unique: true }),
  createTable("users", {
    id,
    username: string(255),
    username_key: string(255),
    email: optional(string(255)),
    email_key: optional(string(255)),
    email_verified: boolean,
    ownership: string(16),
    name: optional(string(255)),
    roles: text,
    is_admin: boolean,
    disabled: boolean,
    totp_enabled: boolean,
    password_hash: optional(text),
    password_version: integer,
    ...textKeyColumns,
    created_at: time,
  }),
  createIndex("users", ["username_key"], { unique: true }),
  createIndex("users", ["email_key"], { unique: true }),
  createIndex("users", ["is_admin", "disabled"]),

  createTable(
    "sessions",
    {
      id: integer,
      user_id: references("users"),
      counter: integer,
      last_used_at: time,
      repeats: integer,
      late_counter: optional(integer),
      address: optional(string(64)),
      user_agent: optional(string(255)),
      search_text: text,
      created_at: time,
      expires_at: time,
    },
    ["id"],
  ),
  createIndex("sessions", ["user_id"]),
  createIndex("sessions", ["expires_at"]),

  createTable("revocations", { sequence: integer, session_id: integer, created_at: time }, [
    "sequence",
  ]),
  createIndex("revocations", ["created_at"]),

  createTable("attempts", {
    id,
    kind: string(16),
    subject: string(64),
    network: string(64),
    stranger: boolean,
    failed: boolean,
    created_at: time,
  }),
  createIndex("attempts", ["subject"]),
  createIndex("attempts", ["network"]),
  createIndex("attempts", ["created_at"]),

  createTable(
    "known_networks",
    { user_id: references("users"), network: string(64), last_used_at: time },
    ["user_id", "network"],
  ),
  createIndex("known_networks", ["last_used_at"]),

  createTable("setup_links", { token_hash: string(64), expires_at: time }, ["token_hash"]),

  // No foreign keys: an entry outlives the accounts that it names.
  createTable("audit_log", {
    id,
    event: string(32),
    actor_id: optional(integer),
    actor: optional(string(255)),
    user_id: optional(integer),
    username: optional(string(255)),
    address: optional(string(64)),
    detail: optional(text),
    search_text: text,
    created_at: time,
  }),
  createIndex("audit_log", ["event", "id"]),
  createIndex("audit_log", ["actor_id", "id"]),
  createIndex("audit_log", ["user_id", "id"]),
  createIndex("audit_log", ["created_at"]),
];
