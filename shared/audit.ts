import { z } from "zod";
import { AUDIT_EVENTS, type AuditEvent } from "./audit-events.ts";
import { id, time, timeInput } from "./fields.ts";
import { listParameters } from "./paging.ts";

const event = z.enum(Object.keys(AUDIT_EVENTS) as AuditEvent[]);

export const auditEntry = z
  .object({
    id,
    event,
    actor_id: id.nullable(),
    actor: z.string().nullable(),
    user_id: id.nullable(),
    username: z.string().nullable(),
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
