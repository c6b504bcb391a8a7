import type { UseFormReturnType } from "@mantine/form";

/** Empties a field as it is sent, so that the next entry can be typed at once. A failure puts it back. */
export async function sendEntry<Name extends string>(
  form: UseFormReturnType<Record<Name, string>>,
  name: Name,
  request: Promise<unknown>,
): Promise<void> {
  const sent = form.getValues()[name];
  form.reset();
  try {
    await request;
  } catch (error) {
    const both = [sent, form.getValues()[name]].filter(Boolean).join(" ");
    form.setValues((values) => ({ ...values, [name]: both }));
    throw error;
  }
}
