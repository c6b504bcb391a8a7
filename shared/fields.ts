import { z } from "zod";
import { FAULTS, withLimit } from "./faults.ts";
import { LIMITS } from "./limits.ts";

/** Tells a missing value from one of the wrong type. */
export function expecting(kind: string): { error: (issue: { input?: unknown }) => string } {
  return {
    error: ({ input }) =>
      input === undefined || input === null ? FAULTS.required : `Must be ${kind}.`,
  };
}

/** Text that is safe to encode and to normalise. */
export const anyText: z.ZodString = z
  .string(expecting("text"))
  // Distinct lone surrogates would all become U+FFFD.
  .refine((value) => !/\p{Surrogate}/u.test(value), FAULTS.broken_unicode)
  // Normalising takes time by the square of such a run. The limit is that of UAX #15, section 13.
  .refine((value) => !/[\p{M}\uFF9E\uFF9F]{31}/u.test(value), {
    error: FAULTS.too_many_marks,
    abort: true,
  });

/** Text that every database can store: PostgreSQL has no room for U+0000. */
export function text(maxLength: number): z.ZodString {
  return anyText
    .refine((value) => !value.includes("\0"), FAULTS.null_character)
    .max(maxLength, withLimit(FAULTS.too_long, maxLength));
}

/** Text that is trimmed, and not blank. */
export function requiredText(maxLength: number): z.ZodString {
  return text(maxLength).trim().min(1, FAULTS.required);
}

/** For a unique field that may be left out: any number of rows can be null, but only one blank. */
export function textOrNull(maxLength: number): z.ZodType<string | null, string | null> {
  return text(maxLength)
    .trim()
    .transform((value) => value || null)
    .nullable();
}

export function wholeNumber(min: number, max: number = Number.MAX_SAFE_INTEGER): z.ZodInt {
  return z
    .int(expecting("a whole number"))
    .min(min, `Must be at least ${min}.`)
    .max(max, `Must be at most ${max}.`);
}

export const name: z.ZodString = requiredText(LIMITS.name);
export const description: z.ZodString = text(LIMITS.description);
export const anyNumber: z.ZodNumber = z.number(expecting("a number"));
export const flag: z.ZodBoolean = z.boolean(expecting("true or false"));
export const id: z.ZodInt = wholeNumber(1);
export const byId: z.ZodObject<{ id: z.ZodInt }> = z.object({ id });

/** A time in a reply: a `Date` on the server, ISO 8601 in UTC on the wire. */
export const time: z.ZodType<string, Date> = z
  .date()
  .transform((date) => date.toISOString())
  .pipe(z.iso.datetime());

export const stamps: Record<"created_at" | "updated_at", typeof time> = {
  created_at: time,
  updated_at: time,
};

/** A time in a request, within the years that every database can store. */
export const timeInput: z.ZodType<Date, string> = z.iso
  .datetime({ offset: true, ...expecting("a time such as 2030-01-31T09:00:00Z") })
  .transform((iso) => new Date(iso))
  .refine(
    (date) => date.getUTCFullYear() >= 1000 && date.getUTCFullYear() <= 9999,
    "Must be between the years 1000 and 9999.",
  );

/** The output of an operation that answers 204. */
export const nothing: z.ZodVoid = z.void();
