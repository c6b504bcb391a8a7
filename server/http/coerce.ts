import type { JsonSchema } from "./operations.ts";

export type Values = Record<string, unknown>;

/**
 * Paths, query strings and forms hold only text. This gives each value the type that its field
 * declares, and leaves what does not fit for the schema to refuse by name.
 */
export function createCoercer(input: JsonSchema): (values: Values) => Values {
  const fields = new Map(
    Object.entries(input.properties ?? {}).map(([name, schema]) => [name, typesOf(schema)]),
  );
  return (values) =>
    Object.fromEntries(
      Object.entries(values).map(([name, value]) => [name, coerce(value, fields.get(name) ?? [])]),
    );
}

/** A string that cannot be blank, such as a time or one of some choices, is a `term`. */
function typesOf(schema: JsonSchema | boolean): unknown[] {
  if (typeof schema === "boolean") return [];
  const isTerm = schema.type === "string" && (schema.format || schema.enum);
  return [isTerm ? "term" : schema.type, ...(schema.anyOf ?? []).map(typesOf)].flat();
}

function coerce(value: unknown, types: unknown[]): unknown {
  if (typeof value !== "string") return value;
  // A form sends an input that was left empty as "".
  if (value === "" && types.includes("null") && !types.includes("string")) return null;
  const isNumeric = types.includes("integer") || types.includes("number");
  if (isNumeric && /^-?\d+(\.\d+)?$/.test(value)) return Number(value);
  if (types.includes("boolean") && /^(true|1|on)$/i.test(value)) return true;
  if (types.includes("boolean") && /^(false|0|off)$/i.test(value)) return false;
  if (types.includes("array") && !types.includes("string")) return value.split(",").filter(Boolean);
  return value;
}
