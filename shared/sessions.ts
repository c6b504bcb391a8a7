import { z } from "zod";
import { id, time } from "./fields.ts";
import { listParameters } from "./paging.ts";

export const session = z
  .object({
    id,
    current: z.boolean(),
    address: z.string().nullable(),
    user_agent: z.string().nullable(),
    created_at: time,
    last_used_at: time,
    expires_at: time,
  })
  .meta({ id: "Session" });
export type Session = z.output<typeof session>;

const parameters = listParameters("last_used_at");

export const sessionQuery = z.object(parameters).prefault({});
export type SessionQuery = z.output<typeof sessionQuery>;

export const userSessionQuery = z.object({ id, ...parameters });
