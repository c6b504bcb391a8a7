import type { AuditEvent } from "./audit-events.ts";
import type { User } from "./users.ts";

/** An entry of the audit log, as hooks and modules are told of it. */
export interface GatehouseEvent {
  /** The entry's id. It stays the same when the event is delivered again. */
  id: number;
  type: AuditEvent;
  /** ISO 8601, in UTC. */
  timestamp: string;
  data: {
    /** The account just after the change, or just before its deletion. Null for an unknown name. */
    user: User | null;
    /** Who did it. Null for a command, for server code and for someone who is not signed in. */
    actor: { id: number; username: string } | null;
    /** The IP address of the request. */
    address: string | null;
    detail: string | null;
    /** A module's event may say more. */
    [more: string]: unknown;
  };
}
