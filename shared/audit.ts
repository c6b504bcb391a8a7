import { z } from "zod";
import { id, text, time, timeInput } from "./fields.ts";
import { listParameters } from "./paging.ts";

const displayName = z
  .string()
  .nullable()
  .describe(
    "The present name, else email address, else username. Null if there is no such account",
  );

export const auditEntry = z
  .object({
    id,
    event: z.string(),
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
    event: text(32).optional(),
    user_id: id.optional(),
    actor_id: id.optional(),
    since: timeInput.optional(),
    until: timeInput.optional(),
  })
  .prefault({});
export type AuditQuery = z.output<typeof auditQuery>;
