import { requireName, spell } from "./names.ts";

interface FieldType {
  typescript: string;
  column: string;
  /** The zod schemas for a request, where the field is optional and where required, and for a reply. */
  input: string;
  requiredInput?: string;
  output: string;
  component: string;
  /** Code for a value that no other row has. */
  sample: string;
  /** What a browser test types. */
  typed?: string;
}

const whole = {
  typescript: "number",
  column: "integer",
  output: "z.int()",
  component: "NumberField",
  sample: "randomInt(1e9)",
  typed: "42",
};
const words = {
  typescript: "string",
  output: "z.string()",
  sample: "randomUUID()",
  typed: "Typed text",
};

const TYPES = {
  string: {
    ...words,
    column: "string(255)",
    input: "text(255)",
    requiredInput: "requiredText(255)",
    component: "StringField",
  },
  text: {
    ...words,
    column: "text",
    input: "text(100_000)",
    requiredInput: "requiredText(100_000)",
    component: "TextField",
  },
  int: { ...whole, input: "wholeNumber(Number.MIN_SAFE_INTEGER)" },
  uint: { ...whole, input: "wholeNumber(0)" },
  float: {
    ...whole,
    column: "float",
    input: "anyNumber",
    output: "z.number()",
    sample: "randomInt(1e9) / 4",
    typed: "4.5",
  },
  bool: {
    typescript: "boolean",
    column: "boolean",
    input: "flag",
    output: "z.boolean()",
    component: "FlagField",
    sample: "true",
  },
  time: {
    typescript: "Date",
    column: "time",
    input: "timeInput",
    output: "time",
    component: "TimeField",
    sample: "new Date(randomInt(2e12)).toISOString()",
    typed: "2030-01-31T09:00",
  },
} satisfies Record<string, FieldType>;

export interface Field extends FieldType {
  name: string;
  label: string;
  type: keyof typeof TYPES;
  required: boolean;
  /** A `bool` is false when it is left out. Any other field is then null. */
  nullable: boolean;
  unique: boolean;
  index: boolean;
}

/** MySQL has no room in a row for many more strings. */
const MAX_FIELDS = 50;

const RESERVED = [
  ...[
    "id",
    "user_id",
    "created_at",
    "updated_at",
    "sort_text",
    "search_text",
    "include",
    "constructor",
    "then",
  ],
  // The databases' own columns.
  ...["rowid", "oid", "ctid", "xmin", "xmax", "cmin", "cmax", "tableoid"],
];

/** Reads `title:string:required,body:text`. `taken` are the names that the model's relations use. */
export function parseFields(list: string, taken: string[]): Field[] {
  const fields = list
    .split(",")
    .filter((text) => text.trim())
    .map(parseField);
  if (fields.length > MAX_FIELDS) throw new Error(`A model has at most ${MAX_FIELDS} fields.`);
  for (const [index, { name }] of fields.entries()) {
    if ([...RESERVED, ...taken].includes(name))
      throw new Error(`The field name ${name} is reserved. Choose another.`);
    if (fields.findIndex((field) => field.name === name) < index)
      throw new Error(`The field ${name} is given twice.`);
  }
  return fields;
}

function parseField(text: string): Field {
  const [given = "", ...rest] = text.split(":").map((part) => part.trim());
  requireName("field name", given);
  const { snake: name, title: label } = spell(given);
  const [typeName = "", ...modifiers] = rest.map((part) => part.toLowerCase());

  const type = (typeName === "float64" ? "float" : typeName) as Field["type"];
  if (!Object.hasOwn(TYPES, type)) {
    const fault = typeName ? `the unknown type "${typeName}"` : "no type";
    throw new Error(
      `The field ${name} has ${fault}. Write ${name}:TYPE, with one of: ${Object.keys(TYPES).join(", ")}.`,
    );
  }
  const unknown = modifiers.find(
    (modifier) => !["required", "not_null", "unique", "index"].includes(modifier),
  );
  if (unknown !== undefined)
    throw new Error(
      `The field ${name} has the unknown modifier "${unknown}". Use required, unique or index.`,
    );

  const required = modifiers.includes("required") || modifiers.includes("not_null");
  const [unique, index] = [modifiers.includes("unique"), modifiers.includes("index")];
  if (type === "text" && (unique || index))
    throw new Error(`The field ${name} is text, which is too long to index. Make it a string.`);
  if (type === "bool" && unique)
    throw new Error(`The field ${name} is a bool, so unique would allow only two rows.`);
  return {
    ...TYPES[type],
    name,
    label,
    type,
    required,
    nullable: !required && type !== "bool",
    unique,
    index,
  };
}
