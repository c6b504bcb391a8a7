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

/** What an authenticator made. Bytes are in base64url. */
export interface Credential {
  credential_id: string;
  /** In COSE form. */
  public_key: string;
  /** The authenticator's name for the account. It is random, so that it says nothing about anyone. */
  user_handle: string;
  rp_id: string;
  counter: number;
  /** With spaces between. */
  transports: string;
  backed_up: boolean;
}

export interface PasskeysTable extends Credential {
  id: Generated<number>;
  user_id: number;
  /** An id may have 1,023 bytes, which is more than an index holds. */
  credential_hash: string;
  name: string | null;
  search_text: string;
  created_at: Date;
  last_used_at: Date | null;
}

declare module "../../index.ts" {
  interface Tables {
    auth_passkeys: PasskeysTable;
  }
}

export const migrations: Statement[][] = [
  [
    createTable("auth_passkeys", {
      id,
      user_id: references("users"),
      credential_id: text,
      credential_hash: string(64),
      public_key: text,
      user_handle: string(128),
      rp_id: string(255),
      counter: integer,
      transports: string(255),
      backed_up: boolean,
      name: optional(string(255)),
      search_text: text,
      created_at: time,
      last_used_at: optional(time),
    }),
    createIndex("auth_passkeys", ["credential_hash"], { unique: true }),
    createIndex("auth_passkeys", ["user_id", "id"]),
  ],
];
