import type { PauseReason, Status } from "../../../shared/modules/webhooks/schemas.ts";
import {
  createIndex,
  createTable,
  type Generated,
  id,
  integer,
  optional,
  references,
  type SealedColumn,
  type Selectable,
  type Statement,
  string,
  text,
  time,
} from "../../index.ts";

interface WebhooksTable {
  id: Generated<number>;
  /** Unique, and below the limit, so that the limit holds without a lock. */
  slot: number;
  url: string;
  description: string;
  /** A JSON list. Null is every type. */
  events: string | null;
  sealed_secret: string;
  sealed_previous: string | null;
  previous_secret_until: Date | null;
  pause_reason: PauseReason | null;
  failing_since: Date | null;
  lost: number;
  search_text: string;
  created_at: Date;
}

/** One event for one endpoint, from its first try on. Until then it is only in the outbox. */
interface DeliveriesTable {
  id: Generated<number>;
  webhook_id: number;
  event_id: number;
  type: string;
  sealed_body: string;
  status: Status;
  tries: number;
  /** When the present day of retries began. */
  trying_since: Date;
  last_tried_at: Date | null;
  reply_status: number | null;
  reply: string | null;
  error: string | null;
  duration_ms: number | null;
  search_text: string;
  created_at: Date;
}

export type Endpoint = Selectable<WebhooksTable>;
export type DeliveryRow = Selectable<DeliveriesTable>;

declare module "../../index.ts" {
  interface Tables {
    auth_webhooks: WebhooksTable;
    auth_webhook_deliveries: DeliveriesTable;
  }
}

export const migrations: Statement[][] = [
  [
    createTable("auth_webhooks", {
      id,
      slot: integer,
      url: text,
      description: text,
      events: optional(text),
      sealed_secret: text,
      sealed_previous: optional(text),
      previous_secret_until: optional(time),
      pause_reason: optional(string(16)),
      failing_since: optional(time),
      lost: integer,
      search_text: text,
      created_at: time,
    }),
    createIndex("auth_webhooks", ["slot"], { unique: true }),

    createTable("auth_webhook_deliveries", {
      id,
      webhook_id: references("auth_webhooks"),
      event_id: integer,
      type: string(32),
      sealed_body: text,
      status: string(16),
      tries: integer,
      trying_since: time,
      last_tried_at: optional(time),
      reply_status: optional(integer),
      reply: optional(text),
      error: optional(text),
      duration_ms: optional(integer),
      search_text: text,
      created_at: time,
    }),
    createIndex("auth_webhook_deliveries", ["webhook_id", "event_id"], { unique: true }),
    createIndex("auth_webhook_deliveries", ["webhook_id", "status", "id"]),
    createIndex("auth_webhook_deliveries", ["created_at"]),
  ],
];

export const secretPlace = ({ id }: { id?: unknown }): string => `webhook secret ${id}`;

export const bodyPlace = (row: { webhook_id?: unknown; event_id?: unknown }): string =>
  `webhook body ${row.webhook_id} ${row.event_id}`;

export const sealed: SealedColumn[] = [
  { table: "auth_webhooks", key: "id", column: "sealed_secret", place: secretPlace },
  { table: "auth_webhooks", key: "id", column: "sealed_previous", place: secretPlace },
  { table: "auth_webhook_deliveries", key: "id", column: "sealed_body", place: bodyPlace },
];
