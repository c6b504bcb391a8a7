import type { UseFormReturnType } from "@mantine/form";

/** The values that were edited, so that saving cannot undo what someone else changed meanwhile. */
export function edited<Values extends object>(form: UseFormReturnType<Values>): Partial<Values> {
  const entries = Object.entries(form.getValues()).filter(([name]) => form.isDirty(name));
  return Object.fromEntries(entries) as Partial<Values>;
}
