import { sourceOf } from "../layout.ts";
import { isJoin, type NewModel, ORGANIZATIONS_TABLE, scopeOf } from "../model.ts";
import { code, quoted, withImports } from "./code.ts";

export function tablesFile(model: NewModel): string {
  const { many, fields, parents, isOwned } = model;
  const table = many.snake;
  // Rows that are private are only ever looked for, and only ever clash, within one owner's.
  const scope = [scopeOf(model)?.column ?? []].flat();
  const inOrganization = model.access === "organization";
  const index = (columns: string[]): string => `createIndex("${table}", [${quoted(columns)}]),\n`;
  const unique = (columns: string[]): string =>
    `createIndex("${table}", [${quoted([...scope, ...columns])}], { unique: true }),\n`;

  const indexes = [
    isOwned && index(["user_id", "id"]),
    inOrganization && index(["organization_id", "id"]),
    parents.map(({ key }) => index([key, "id"])),
    isJoin(model) && unique(parents.map(({ key }) => key)),
    fields.map((field) =>
      field.unique ? unique([field.name]) : field.index && index([...scope, field.name, "id"]),
    ),
  ];

  // Named one by one, since `string` and `boolean` are also in the interface, where they need no import.
  const columnTypes = new Set(fields.map(({ column }) => column.replace(/\(.*/, "")));

  return withImports(
    model.layout,
    {
      gatehouse: [
        "createIndex, createTable, optional, type RecordColumns, recordColumns, references, type Statement",
        ...columnTypes,
      ].join(", "),
    },
    code`
export interface ${many.pascal}Table extends RecordColumns {
  ${isOwned && "user_id: number;\n"}${inOrganization && "organization_id: number;\n"}${parents.map(({ key }) => `${key}: number;\n`)}${fields.map((field) => `${field.name}: ${field.typescript}${field.nullable ? " | null" : ""};\n`)}}

declare module "${sourceOf(model.layout, "gatehouse", "Tables")}" {
  interface Tables {
    ${table}: ${many.pascal}Table;
  }
}

export const migrations: Statement[][] = [
  [
    createTable("${table}", {
      ...recordColumns,
      ${isOwned && 'user_id: references("users"),\n'}${inOrganization && `organization_id: references("${ORGANIZATIONS_TABLE}"),\n`}${parents.map(({ key, many }) => `${key}: references("${many.snake}"),\n`)}${fields.map((field) => `${field.name}: ${field.nullable ? `optional(${field.column})` : field.column},\n`)}}),
    ${indexes}],
];
`,
  );
}
