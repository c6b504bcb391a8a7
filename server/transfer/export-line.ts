import { z } from "zod";
import { flag, id, text, timeInput } from "../../shared/fields.ts";
import { LIMITS } from "../../shared/limits.ts";
import { displayName, email, jsonObject, role, username } from "../../shared/users.ts";
import type { Account } from "../auth/accounts/store.ts";

/** One user in the file that `users export` writes. Modules add keys of their own. */
export const exportLine = z.object({
  gatehouse_export: z.literal(1, "A later version of Gatehouse wrote this. Upgrade first."),
  id: id.optional(),
  username,
  email: email.optional(),
  email_verified: flag.optional(),
  ownership: z.enum(["settled", "claimed", "contested", "awaiting_code", "released"]).optional(),
  name: displayName.optional(),
  // One more than can be given, for `user`.
  roles: z
    .array(role)
    .max(LIMITS.rolesPerUser + 1)
    .optional(),
  disabled: flag.optional(),
  service: flag.optional(),
  metadata: jsonObject.optional(),
  profile: jsonObject.optional(),
  external_id: text(LIMITS.name).optional(),
  locale: text(35).optional(),
  created_at: timeInput.optional(),
  last_sign_in_at: timeInput.optional(),
  expires_at: timeInput.optional(),
  password_hash: z.string().optional(),
  totp_secret: z.string().optional(),
});

export const LINE_KEYS: string[] = Object.keys(exportLine.shape);

export function isExportLine(entry: object): boolean {
  return "gatehouse_export" in entry;
}

export function toExportLine(account: Account, totp_secret: string | undefined): object {
  const facts: Record<string, unknown> = { ...account, gatehouse_export: 1, totp_secret };
  return Object.fromEntries(LINE_KEYS.map((key) => [key, facts[key] ?? null]));
}
