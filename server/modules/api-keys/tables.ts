import {
  createIndex,
  createTable,
  type Generated,
  id,
  optional,
  references,
  type Selectable,
  type Statement,
  string,
  text,
  time,
} from "../../index.ts";

interface ApiKeysTable {
  id: Generated<number>;
  user_id: number;
  name: string;
  key_hash: string;
  start: string;
  /** Separated by spaces. Null is whatever roles the owner has. */
  roles: string | null;
  expires_at: Date | null;
  last_used_at: Date | null;
  created_at: Date;
  sort_text: string;
  search_text: string;
}

export type KeyRow = Selectable<ApiKeysTable>;

declare module "../../index.ts" {
  interface Tables {
    auth_api_keys: ApiKeysTable;
  }
}

export const migrations: Statement[][] = [
  [
    createTable("auth_api_keys", {
      id,
      user_id: references("users"),
      name: string(255),
      key_hash: string(64),
      start: string(16),
      roles: optional(text),
      expires_at: optional(time),
      last_used_at: optional(time),
      created_at: time,
      sort_text: string(255),
      search_text: text,
    }),
    createIndex("auth_api_keys", ["key_hash"], { unique: true }),
    createIndex("auth_api_keys", ["user_id", "id"]),
  ],
];
