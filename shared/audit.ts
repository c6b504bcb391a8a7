import { z } from "zod";
import { AUDIT_EVENTS, type AuditEvent } from "./audit-events.ts";
import { id, time, timeInput } from "./fields.ts";
import { listParameters } from "./paging.ts";

const displayName = z
  .string()
  .nullable()
  .describe(
    "The present name, else email address, else username. Null if there is no such account",
  );

const event = z.enum(Object.keys(AUDIT_EVENTS) as AuditEvent[]);

export const auditEntry = z
  .object({
    id,
    event,
    actor_id: id.nullable(),
    actor: z.string().nullable(),
    actor_display_name: displayName,
    user_id: id.nullable(),
    username: z.string().nullable(),
    display_name: displayName,
    address: z.string().nullable(),
    detail: z.string().nullable(),
    created_at: time,
  })
  .meta({ id: "AuditEntry" });
export type AuditEntry = z.output<typeof auditEntry>;

export const auditQuery = z
  .object({
    ...listParameters(),
    event: event.optional(),
    user_id: id.optional(),
    actor_id: id.optional(),
    since: timeInput.optional(),
    until: timeInput.optional(),
  })
  .prefault({});
export type AuditQuery = z.output<typeof auditQuery>;
