import { sourceOf } from "../layout.ts";
import {
  filterFields,
  isJoin,
  isText,
  type NewModel,
  ORGANIZATIONS_TABLE,
  scopeOf,
} from "../model.ts";
import { code, quoted, withImports } from "./code.ts";

function recordOptions(model: NewModel): string {
  const { one, fields, parents, hasQuota } = model;
  const clashes = [
    ...fields
      .filter((field) => field.unique)
      .map(({ name, label }) => `${name}: "Another ${one.words} has this ${label.toLowerCase()}."`),
    ...(isJoin(model) ? [`${parents.at(-1)?.key}: "These are joined already."`] : []),
  ];
  const nullable = fields
    .filter((field) => field.nullable && field.type !== "text")
    .map(({ name }) => name);
  const owner = model.isOwned
    ? '"user_id"'
    : `"organization_id", ownerTable: "${ORGANIZATIONS_TABLE}"`;
  return code`{
  noun: "${one.words}",
  text: [${quoted(fields.filter(isText).map(({ name }) => name))}],
  ${hasQuota && `quota: { owner: ${owner} },\n`}${clashes.length > 0 && `clashes: { ${clashes.join(", ")} },\n`}${nullable.length > 0 && `nullable: [${quoted(nullable)}],\n`}}`;
}

export function storeFile(model: NewModel): string {
  const { one, many, parents, readers, isOwned } = model;
  const [name, Name] = [one.camel, one.pascal];
  const scope = scopeOf(model);
  const Scoped = readers === "organization" ? "OrganizationModelCall" : "SignedInModelCall";
  const Writer = isOwned || scope ? Scoped : "ModelCall";
  const Reader = scope ? Scoped : "ModelCall";
  const readable = scope ? `${scope.column}: ${scope.value}` : "";
  const writable = isOwned ? "user_id: call.user.id" : readable;
  const checkParents = (input: string): string | false =>
    parents.length > 0 && `await requireParents(call, ${name}Model, ${input});\n`;
  const isShared = isOwned && readers !== "owner";
  const checkOwner = isShared && "await requireOwner(call, id);\n";
  const filtered = [
    ...filterFields(model).map((field) => field.name),
    ...parents.map(({ key }) => key),
  ];
  const filters =
    filtered.length > 0 && `, { ${filtered.map((key) => `${key}: query.${key}`).join(", ")} }`;

  return withImports(
    model.layout,
    {
      gatehouse:
        "addIncludes, atomically, GatehouseError, type Model, type ModelCall, type OrganizationModelCall, type Page, recordsOf, requireNoChildren, requireParents, type Selectable, type SignedInModelCall",
      [`../../../shared/features/${many.kebab}.ts`]: `${name}Output, ${name}Relations, type New${Name}, type ${Name}Changes, type ${Name}Lookup, type ${Name}Query`,
      "./tables.ts": `type ${many.pascal}Table`,
    },
    code`
type Row = Selectable<${many.pascal}Table>;

const records = recordsOf("${many.snake}", ${recordOptions(model)});

export const ${name}Model: Model = {
  table: "${many.snake}",
  noun: "${one.words}",
  readers: "${readers}",
  output: ${name}Output,
  relations: ${name}Relations,
};

export async function list${many.pascal}(call: ${Reader}, query: ${Name}Query): Promise<Page<Row>> {
  ${checkParents("query")}const page = await records.list(call.db, { ${readable} }, query${filters});
  await addIncludes(call, ${name}Model, page.data, query.include);
  return page;
}

export async function get${Name}(call: ${Reader}, { id, include }: ${Name}Lookup): Promise<Row> {
  const row = await records.get(call.db, { id, ${readable} });
  await addIncludes(call, ${name}Model, [row], include);
  return row;
}

export async function create${Name}(call: ${Writer}, input: New${Name}): Promise<Row> {
  ${checkParents("input")}return records.create(call, ${writable ? `{ ...input, ${writable} }` : "input"});
}

export async function update${Name}(call: ${Writer}, { id, ...changes }: ${Name}Changes): Promise<Row> {
  ${checkOwner}${checkParents("changes")}return records.update(call, { id, ${writable} }, changes);
}

export async function delete${Name}(call: ${Writer}, id: number): Promise<void> {
  ${checkOwner}await atomically(call, async (tx) => {
    await records.lock(tx.db, { id, ${writable} });
    await requireNoChildren(tx, ${name}Model, id);
    await records.delete(tx.db, { id });
  });
}
${
  isShared &&
  `
/** Others can read the row, so they are told 403 and not 404. */
async function requireOwner({ db, user }: SignedInModelCall, id: number): Promise<void> {
  if ((await records.get(db, { id })).user_id !== user.id) throw new GatehouseError("forbidden");
}`
}`,
  );
}

export function featureFile({ one, many, parents, readers, layout }: NewModel): string {
  const reads = ["list", "get", ...parents.map((parent) => `listBy${parent.name}`)];
  const Module = layout === "copy" ? "Feature" : "Module";
  return code`import type { ${Module} } from "${sourceOf(layout, "gatehouse", Module)}";
import { ${many.camel}Router } from "./router.ts";
import { ${one.camel}Model } from "./store.ts";
import { migrations } from "./tables.ts";

export const ${many.camel}Feature: ${Module}<typeof ${many.camel}Router> = {
  router: ${many.camel}Router,
  migrations,
  ${layout !== "copy" && `pages: ["/${many.kebab}"],\n`}model: ${one.camel}Model,
  ${readers === "anyone" && `publicProcedures: [${quoted(reads)}],\n`}};
`;
}
