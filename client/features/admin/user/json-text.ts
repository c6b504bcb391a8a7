import type { JsonObject } from "../../../../shared/users.ts";

/** Blank text is an empty object. Throws an error whose message is for the person who typed it. */
export function parseObject(text: string): JsonObject {
  const value: unknown = JSON.parse(text.trim() ? text : "{}", refuseRounding);
  if (typeof value === "object" && value && !Array.isArray(value)) return value as JsonObject;
  throw new Error('Must be an object in braces, such as {"plan": "pro"}.');
}

export function faultOfJson(text: string): string | undefined {
  try {
    parseObject(text);
    return undefined;
  } catch (error) {
    const { message } = error as Error;
    return error instanceof SyntaxError ? `This is not valid JSON. ${message}` : message;
  }
}

/** A long id from another system would otherwise be saved as a different one. */
function refuseRounding(key: string, value: unknown): unknown {
  if (typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw new Error(`The number at "${key}" is too long to keep exactly. Put it in quotes.`);
}
