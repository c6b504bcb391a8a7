import {
  boolean,
  createIndex,
  createTable,
  type Generated,
  id,
  integer,
  type RecordColumns,
  recordColumns,
  references,
  type Statement,
  string,
  text,
  time,
} from "../../index.ts";

export interface OrganizationsTable extends RecordColumns {
  name: string;
  slug: string;
}

export interface MembersTable {
  id: Generated<number>;
  organization_id: number;
  user_id: number;
  /** Sorted, with spaces between. */
  roles: string;
  is_owner: boolean;
  created_at: Date;
}

export interface InvitationsTable {
  id: Generated<number>;
  organization_id: number;
  invited_by: number;
  token_hash: string;
  email: string;
  email_key: string;
  roles: string;
  search_text: string;
  created_at: Date;
  expires_at: Date;
}

/** One row for each invitation mailed. It outlasts the invitation, its organisation and its sender. */
export interface MailingsTable {
  id: Generated<number>;
  sender_id: number;
  /** These two are MACs, since they are only ever compared. */
  network: string;
  recipient: string;
  created_at: Date;
}

declare module "../../index.ts" {
  interface Tables {
    auth_organizations: OrganizationsTable;
    auth_organization_members: MembersTable;
    auth_organization_invitations: InvitationsTable;
    auth_organization_mailings: MailingsTable;
  }
}

export const migrations: Statement[][] = [
  [
    createTable("auth_organizations", { ...recordColumns, name: string(255), slug: string(64) }),
    createIndex("auth_organizations", ["slug"], { unique: true }),
    createIndex("auth_organizations", ["sort_text", "id"]),

    createTable("auth_organization_members", {
      id,
      organization_id: references("auth_organizations"),
      user_id: references("users"),
      roles: text,
      is_owner: boolean,
      created_at: time,
    }),
    createIndex("auth_organization_members", ["organization_id", "user_id"], { unique: true }),
    createIndex("auth_organization_members", ["user_id"]),

    createTable("auth_organization_invitations", {
      id,
      organization_id: references("auth_organizations"),
      invited_by: references("users"),
      token_hash: string(64),
      email: string(255),
      email_key: string(255),
      roles: text,
      search_text: text,
      created_at: time,
      expires_at: time,
    }),
    createIndex("auth_organization_invitations", ["token_hash"], { unique: true }),
    createIndex("auth_organization_invitations", ["organization_id", "email_key"], {
      unique: true,
    }),
    createIndex("auth_organization_invitations", ["invited_by"]),
    createIndex("auth_organization_invitations", ["expires_at"]),

    createTable("auth_organization_mailings", {
      id,
      sender_id: integer,
      network: string(64),
      recipient: string(64),
      created_at: time,
    }),
    ...["sender_id", "network", "recipient"].map((column) =>
      createIndex("auth_organization_mailings", [column, "created_at"]),
    ),
  ],
];
