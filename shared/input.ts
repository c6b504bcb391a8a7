import type { ZodError, z } from "zod";
import { GatehouseError } from "./errors.ts";

const MAX_FIELD_MESSAGES = 20;

/** One message for each field, the first of which also makes the sentence. */
export function invalidInput({ issues }: ZodError): GatehouseError {
  const messages = new Map<string, string>();
  for (const { path, message } of issues.slice(0, MAX_FIELD_MESSAGES)) {
    const field = path.map(String).join(".").slice(0, 100) || "body";
    if (!messages.has(field)) messages.set(field, message);
  }
  const [first = []] = messages;
  const message = `Invalid ${first.join(": ")}`;
  return new GatehouseError("invalid_input", { message, fields: Object.fromEntries(messages) });
}

/** Checks what came from a command or from code, with the schema that the API uses. */
export function parseInput<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
): z.output<Schema> {
  const result = schema.safeParse(input);
  if (!result.success) throw invalidInput(result.error);
  return result.data;
}
