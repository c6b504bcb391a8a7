import {
  createIndex,
  createTable,
  type Generated,
  id,
  optional,
  references,
  type Statement,
  string,
  text,
  time,
} from "../../index.ts";

export interface IdentitiesTable {
  id: Generated<number>;
  user_id: number;
  /** A hash of the issuer and the subject, which every database can index and compares exactly. */
  fingerprint: string;
  issuer: string;
  subject: string;
  /** The provider's name at the time. Only for show: it plays no part in a sign-in. */
  provider: string;
  email: string | null;
  created_at: Date;
  last_used_at: Date | null;
}

declare module "../../index.ts" {
  interface Tables {
    auth_identities: IdentitiesTable;
  }
}

export const migrations: Statement[][] = [
  [
    createTable("auth_identities", {
      id,
      user_id: references("users"),
      fingerprint: string(43),
      issuer: text,
      subject: text,
      provider: string(32),
      email: optional(text),
      created_at: time,
      last_used_at: optional(time),
    }),
    createIndex("auth_identities", ["fingerprint"], { unique: true }),
    createIndex("auth_identities", ["user_id", "id"]),
  ],
];
