import { email, LIMITS, requiredText, z } from "../../index.ts";

// What a provider, or a file of users, says about someone.

/** OIDC Core section 2 allows 255 characters. It is never trimmed or folded. */
export const subject = z
  .string("Must be text.")
  .regex(/^[^\p{Cc}\p{Cs}]{1,255}$/u, "Must be 1 to 255 printable characters.");

/** One that is no address is no reason to refuse its owner. */
export const claimedEmail = email.optional().catch(undefined);
export const claimedName = requiredText(LIMITS.name).optional().catch(undefined);

export const movedLink = z.object({
  provider: requiredText(32).toLowerCase(),
  subject: z.union([subject, z.int().positive().transform(String)], "Must be the provider's id."),
  issuer: requiredText(2000).nullish(),
  email: claimedEmail.nullish(),
});
export type MovedLink = z.output<typeof movedLink>;
