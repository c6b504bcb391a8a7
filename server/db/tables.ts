import type { Generated, Kysely } from "kysely";
import type { AuditEvent } from "../../shared/audit-events.ts";

/** Every table. A module adds its own by augmenting this interface. */
export interface Tables {
  /** `started` counts the statements of the next version that have been begun. */
  migrations: { name: string; version: number; started: number };
  locks: { name: string; counter: number };
  installation: { name: string; value: string };
  signing_keys: SigningKeysTable;
  usernames: { id: Generated<number>; username_key: string; expires_at: Date | null };
  users: UsersTable;
  sessions: SessionsTable;
  revocations: { sequence: number; session_id: number; created_at: Date };
  attempts: AttemptsTable;
  known_networks: { user_id: number; network: string; last_used_at: Date };
  setup_links: { token_hash: string; expires_at: Date };
  audit_log: AuditLogTable;
  daily_activity: DailyActivityTable;
  links: LinksTable;
  auth_tickets: TicketsTable;
  outbox: OutboxTable;
  failed_deliveries: FailedDeliveriesTable;
  user_invitations: InvitationsTable;
  event_subscribers: EventSubscribersTable;
  totp: { user_id: number; sealed_secret: string; used_steps: string };
  recovery_codes: { user_id: number; code_mac: string };
  imported_rows: ImportedRowsTable;
}

export type Db = Kysely<Tables>;

/** Folded copies of a row's text, which sort and match alike on every database. */
export interface TextKeys {
  sort_text: string;
  search_text: string;
}

export interface SigningKeysTable {
  kid: string;
  sealed_private_key: string;
  signs_from: Date;
  created_at: Date;
}

export interface UsersTable extends TextKeys {
  id: Generated<number>;
  username: string;
  username_key: string;
  email: string | null;
  email_key: string | null;
  email_verified: boolean;
  /**
   * `claimed`: a stranger typed the address at registration, and it has not been verified since.
   * `contested`: and then someone tried to register it again.
   * `awaiting_code`: its reader has reset the password, and has yet to give the second factor.
   * `released`: its reader took it off the account, which has had none since.
   */
  ownership: "settled" | "claimed" | "contested" | "awaiting_code" | "released";
  name: string | null;
  /** Sorted, and separated by spaces. */
  roles: string;
  /** Repeats what `roles` says, so that an index can find the admins. */
  is_admin: boolean;
  disabled: boolean;
  totp_enabled: boolean;
  /** An account for a program, which cannot sign in. Null means false. */
  service: boolean | null;
  /** JSON objects, and null for an empty one. */
  metadata: string | null;
  profile: string | null;
  external_id: string | null;
  locale: string | null;
  last_sign_in_at: Date | null;
  password_hash: string | null;
  /** Rises with each new password, and not when a hash is merely upgraded. */
  password_version: number;
  created_at: Date;
  /** Set only on a registration that must verify its address, until it does. */
  expires_at: Date | null;
}

export interface SessionsTable {
  id: number;
  user_id: number;
  /** Null for a sign-in. A module names the sessions that it derives from one. */
  kind: string | null;
  /** To what that module gave it, such as an app, and what it allows there. */
  holder: string | null;
  scope: string | null;
  /** The session whose end ends this one. */
  parent_id: number | null;
  /** How the user signed in: RFC 8176's names, with spaces between. Null if that is not known. */
  amr: string | null;
  /** When they did, if that was before `created_at`. */
  auth_time: Date | null;
  /** The number of the current refresh token. */
  counter: number;
  /** When the counter last advanced. */
  last_used_at: Date;
  /** Uses of earlier refresh tokens since then. */
  repeats: number;
  /** The number of the last token that was repeated late. */
  late_counter: number | null;
  /** When the tokens that may still be in their grace were spent: milliseconds, with spaces between. */
  spent_at: string | null;
  /** A token with a lower number is a replay, however soon it comes. */
  oldest_tolerated: number | null;
  /** Null in a session that release 0.1.0 began. */
  sealed_salt: string | null;
  address: string | null;
  user_agent: string | null;
  search_text: string;
  created_at: Date;
  expires_at: Date;
}

export interface AttemptsTable {
  id: Generated<number>;
  kind: string;
  subject: string;
  network: string;
  /** Whether the network had never signed in to this account. */
  stranger: boolean;
  /** False while the attempt is still being checked. */
  failed: boolean;
  created_at: Date;
}

export interface AuditLogTable {
  id: Generated<number>;
  event: AuditEvent;
  actor_id: number | null;
  actor: string | null;
  user_id: number | null;
  username: string | null;
  address: string | null;
  detail: string | null;
  search_text: string;
  created_at: Date;
}

/** Totals of the audit log. */
export interface DailyActivityTable {
  /** In UTC, as in 2030-01-31. */
  day: string;
  sign_ups: number;
  sign_ins: number;
  failures: number;
  /** The day's entries from before this time are in the totals. */
  counted_until: Date;
}

export interface InvitationsTable {
  id: Generated<number>;
  token_hash: string;
  email: string;
  email_key: string;
  /** Sorted, and separated by spaces. */
  roles: string;
  invited_by: number;
  search_text: string;
  created_at: Date;
  expires_at: Date;
}

export interface LinksTable {
  token_hash: string;
  user_id: number;
  purpose: "reset" | "verify" | "change";
  /** Where it was sent. */
  email: string;
  expires_at: Date;
}

/** One for each row that an import has written. In those of release 0.1.0, the rest is null. */
export interface ImportedRowsTable {
  row_mac: string;
  run: string;
  user_id: number | null;
  /** Of all that the row said. Null once another row has updated the account. */
  facts_mac: string | null;
  /** Of the account, as the last import left it. */
  account_mac: string | null;
}

export interface TicketsTable {
  token_hash: string;
  purpose: string;
  user_id: number | null;
  sealed: string;
  expires_at: Date;
}

export interface EventSubscribersTable {
  topic: string;
  expires_at: Date;
  /** The types of event that it takes, as a JSON list. Null is all of them. */
  types: string | null;
  /** How long an event waits for it, if not as long as usual. */
  patience_ms: number | null;
}

export interface OutboxTable {
  id: Generated<number>;
  /** Names the courier that delivers it. */
  topic: string;
  sealed: string;
  tries: number;
  due_at: Date;
  expires_at: Date;
  last_error: string | null;
  /** While `tries` is higher than this, a node is at work on the delivery. */
  last_failed_try: number | null;
}

/** What is kept of a delivery that was given up. It has the id that it had in the outbox. */
export interface FailedDeliveriesTable {
  id: number;
  topic: string;
  recipient: string | null;
  subject: string | null;
  reason: string;
  tries: number;
  search_text: string;
  created_at: Date;
}
