import type { Field } from "../fields.ts";
import { filterFields, type NewModel, sortableFields } from "../model.ts";
import { code, quoted, withImports } from "./code.ts";

function inputOf(field: Field): string {
  if (field.nullable && field.unique && field.type === "string") return "textOrNull(255)";
  if (field.nullable) return `${field.input}.nullable()`;
  return field.requiredInput ?? field.input;
}

export function schemasFile(model: NewModel): string {
  const { one, fields, parents } = model;
  const [name, Name] = [one.camel, one.pascal];
  // A form that never touched a checkbox sends nothing for it, so even a required one has a default.
  const defaults = fields.filter((field) => field.nullable || field.type === "bool");

  return withImports(
    model.layout,
    {
      "gatehouse/fields":
        "anyNumber, belongsTo, flag, id, include, includedBy, listParameters, requiredText, stamps, text, textOrNull, time, timeInput, wholeNumber, z",
    },
    code`
/** What \`?include=\` can load. */
export const ${name}Relations = {${parents.map(({ one, many, key }) => `\n${one.snake}: belongsTo("${many.snake}", "${key}"),`)}};

export const ${name}Output = z.object({
  id,
  ${fields.map((field) => `${field.name}: ${field.output}${field.nullable ? ".nullable()" : ""},\n`)}${parents.map(({ key }) => `${key}: id,\n`)}${model.isOwned && "user_id: id,\n"}${model.access === "organization" && "organization_id: id,\n"}...stamps,
  ...includedBy(${name}Relations),
}).meta({ id: "${Name}" });
export type ${Name}Output = z.output<typeof ${name}Output>;

const fields = z.object({
  ${fields.map((field) => `${field.name}: ${inputOf(field)},\n`)}${parents.map(({ key }) => `${key}: id,\n`)}});

export const new${Name} = fields${defaults.length > 0 && code`.extend({\n${defaults.map((field) => `${field.name}: fields.shape.${field.name}.default(${field.nullable ? "null" : "false"}),\n`)}})`};
export type New${Name} = z.output<typeof new${Name}>;

export const ${name}Changes = fields.partial().extend({ id });
export type ${Name}Changes = z.output<typeof ${name}Changes>;

export const ${name}Lookup = z.object({ id, include });
export type ${Name}Lookup = z.output<typeof ${name}Lookup>;

export const ${name}Query = z.object({
  ...listParameters(${quoted([...sortableFields(model), "updated_at"])}),
  ${filterFields(model).map(({ name, input }) => `${name}: ${input}.optional(),\n`)}${parents.map(({ key }) => `${key}: id.optional(),\n`)}include,
});
export type ${Name}Query = z.output<typeof ${name}Query>;
`,
  );
}
