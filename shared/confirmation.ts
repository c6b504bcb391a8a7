import { z } from "zod";
import { FAULTS } from "./faults.ts";
import { expecting, text } from "./fields.ts";
import { password } from "./users.ts";

export const confirmation = text(200).trim().optional();

/** Refuses input that has neither a confirmation nor the password, which is in `field`. */
export function hasConfirmation(field = "password"): z.core.$ZodCheck<Record<string, unknown>> {
  return z.refine((input: Record<string, unknown>) => input.confirmation || field in input, {
    path: [field],
    error: FAULTS.required,
    // Also when another field is bad, so that one reply names both.
    when: ({ value }) => typeof value === "object" && value !== null,
  });
}

/** The input of a change that a stolen access token alone must not make. `safeExtend` adds fields. */
export const confirmed = z
  .object({ password: password.optional(), confirmation })
  .check(hasConfirmation());
export type Confirmed = z.output<typeof confirmed>;

export const proofOfPresence = z.object({
  password: password.optional(),
  code: z.union([text(100).trim(), z.int().transform(String)], expecting("text")).optional(),
  response: z.record(z.string(), z.unknown(), expecting("a JSON object")).optional(),
});
export type ProofOfPresence = z.output<typeof proofOfPresence>;

export const issuedConfirmation = z.object({ confirmation: z.string(), expires_in: z.int() });
export type IssuedConfirmation = z.output<typeof issuedConfirmation>;
