import { z } from "zod";
import { id, time, wholeNumber } from "./fields.ts";
import { listParameters } from "./paging.ts";

export const overviewQuery = z.object({ days: wholeNumber(1, 366).default(30) }).prefault({});

const dayOfActivity = z.object({
  day: z.iso.date().describe("In UTC"),
  sign_ups: z.int().describe("New accounts, other than imported ones"),
  sign_ins: z.int(),
  failures: z.int(),
});
export type DayOfActivity = z.output<typeof dayOfActivity>;

export const overview = z.object({
  users: z.int(),
  active_sessions: z.int(),
  days: z.array(dayOfActivity).describe("Oldest first, and ending today"),
});
export type Overview = z.output<typeof overview>;

export const rolesInUse = z.object({
  roles: z.array(z.string()),
  complete: z.boolean().describe("False if there were too many to look through"),
});
export type RolesInUse = z.output<typeof rolesInUse>;

const signingKey = z.object({
  kid: z.string().nullable(),
  algorithm: z.string(),
  state: z.enum(["next", "signing", "retiring"]),
  created_at: time.nullable(),
  signs_from: time.nullable(),
  signs_until: time.nullable(),
  trusted_until: time.nullable(),
});
export type SigningKeyState = z.output<typeof signingKey>;

export const signingKeys = z.object({
  setting: z
    .enum(["JWT_PRIVATE_KEY", "JWT_SECRET"])
    .nullable()
    .describe("The setting that fixes the key, or null if keys are generated"),
  keys: z.array(signingKey).describe("Newest first"),
});

const mail = z.object({
  id,
  recipient: z.string().nullable(),
  subject: z.string().nullable(),
  tries: z.int(),
});

export const waitingMail = mail.extend({
  reason: z.string().nullable().describe("Why the last try failed"),
  next_try_at: time.nullable().describe("Null while it is being sent"),
  expires_at: time,
});
export type WaitingMail = z.output<typeof waitingMail>;

export const failedMail = mail.extend({ reason: z.string(), failed_at: time });
export type FailedMail = z.output<typeof failedMail>;

/** Waiting mail is encrypted, so the database cannot search it. */
export const waitingMailQuery = z.object(listParameters()).omit({ search: true }).prefault({});
export const failedMailQuery = z.object(listParameters()).prefault({});
