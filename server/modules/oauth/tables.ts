import type { SOURCES } from "../../../shared/modules/oauth/clients.ts";
import {
  boolean,
  createIndex,
  createTable,
  type Generated,
  id,
  integer,
  optional,
  references,
  type Statement,
  string,
  text,
  time,
} from "../../index.ts";

export interface ClientsTable {
  id: Generated<number>;
  client_id: string;
  source: (typeof SOURCES)[number];
  /** A `ClientMetadata`, as JSON. */
  metadata: string;
  secret_hash: string | null;
  /** The `sid` of the tokens that it gets for itself. No row of `sessions` has it. */
  own_session_id: number;
  sort_text: string;
  search_text: string;
  created_at: Date;
  /** When someone last approved it, to the hour. */
  last_used_at: Date | null;
  /** When its document must be fetched again. */
  stale_at: Date | null;
}

/** What a person has let an app do. An app that needs no consent gets a row too. */
export interface ConsentsTable {
  id: Generated<number>;
  user_id: number;
  client: number;
  /** The scopes, by resource, as JSON. Those for no resource are under the empty name. */
  allowed: string;
  search_text: string;
  created_at: Date;
}

/** A code that can be exchanged for a grant: an authorization code, or an approved device's. */
export interface CodesTable {
  code_hash: string;
  consent_id: number;
  /** An `Approval`, as JSON. */
  approval: string;
  /** The session that it was exchanged for. */
  grant_id: number | null;
  expires_at: Date;
}

/** A device that nobody has approved yet. */
export interface DevicesTable {
  code_hash: string;
  user_code_mac: string;
  client: number;
  scope: string;
  resource: string | null;
  is_denied: boolean;
  polled_at: Date | null;
  expires_at: Date;
}

declare module "../../index.ts" {
  interface Tables {
    auth_oauth_clients: ClientsTable;
    auth_oauth_consents: ConsentsTable;
    auth_oauth_codes: CodesTable;
    auth_oauth_devices: DevicesTable;
    auth_oauth_resources: { session_id: number; resource: string };
    auth_oauth_subjects: { user_id: number; subject: string };
  }
}

export const KEYS_TABLE = "auth_oauth_keys";

export const migrations: Statement[][] = [
  [
    createTable(
      KEYS_TABLE,
      {
        kid: string(64),
        algorithm: string(16),
        sealed_private_key: text,
        signs_from: time,
        created_at: time,
      },
      ["kid"],
    ),

    createTable("auth_oauth_clients", {
      id,
      client_id: string(255),
      source: string(16),
      metadata: text,
      secret_hash: optional(string(64)),
      own_session_id: integer,
      sort_text: string(255),
      search_text: text,
      created_at: time,
      last_used_at: optional(time),
      stale_at: optional(time),
    }),
    createIndex("auth_oauth_clients", ["client_id"], { unique: true }),

    createTable("auth_oauth_subjects", { user_id: references("users"), subject: string(64) }, [
      "user_id",
    ]),
    createIndex("auth_oauth_subjects", ["subject"], { unique: true }),

    createTable("auth_oauth_consents", {
      id,
      user_id: references("users"),
      client: references("auth_oauth_clients"),
      allowed: text,
      search_text: text,
      created_at: time,
    }),
    createIndex("auth_oauth_consents", ["user_id", "client"], { unique: true }),
    createIndex("auth_oauth_consents", ["client"]),

    createTable(
      "auth_oauth_codes",
      {
        code_hash: string(64),
        consent_id: references("auth_oauth_consents"),
        approval: text,
        grant_id: optional(integer),
        expires_at: time,
      },
      ["code_hash"],
    ),
    createIndex("auth_oauth_codes", ["consent_id"]),
    createIndex("auth_oauth_codes", ["expires_at"]),

    createTable(
      "auth_oauth_devices",
      {
        code_hash: string(64),
        user_code_mac: string(64),
        client: references("auth_oauth_clients"),
        scope: text,
        resource: optional(text),
        is_denied: boolean,
        polled_at: optional(time),
        expires_at: time,
      },
      ["code_hash"],
    ),
    createIndex("auth_oauth_devices", ["user_code_mac"], { unique: true }),
    createIndex("auth_oauth_devices", ["client"]),

    createTable("auth_oauth_resources", { session_id: references("sessions"), resource: text }, [
      "session_id",
    ]),
  ],
];
