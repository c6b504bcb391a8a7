import type { Field } from "../fields.ts";
import { describeAccess, type NewModel, sortableFields } from "../model.ts";
import { code, quoted, withImports } from "./code.ts";

const COLUMNS_ON_A_PHONE = 3;

function cellOf({ name, type, nullable }: Field): string {
  if (type === "bool") return `(row.${name} ? "Yes" : "No")`;
  if (type === "time") return `${nullable ? `row.${name} && ` : ""}<Time iso={row.${name}} />`;
  return type === "text" ? `row.${name}${nullable ? "?" : ""}.slice(0, 100)` : `row.${name}`;
}

/** The first is what opens a row, so it must never be blank. */
function columnsOf({ fields, parents, label }: NewModel): string[] {
  const named = fields.find(({ name }) => name === label);
  const heading = (field: Field): string =>
    `header: "${field.label}"${field.type === "text" ? "" : `, sort: "${field.name}"`}`;
  return [
    `${named ? heading(named) : 'header: "Number"'}, cell: (row) => labelOf(row, "${label}")`,
    ...parents.map(
      ({ one, label }) =>
        `header: "${one.title}", cell: (row) => labelOf(row.${one.snake}, "${label}")`,
    ),
    ...fields
      .filter((field) => field !== named)
      .map((field) => `${heading(field)}, cell: (row) => ${cellOf(field)}`),
  ].map(
    (column, index) => `{ ${column}${index < COLUMNS_ON_A_PHONE ? "" : ", wideOnly: true"} },\n`,
  );
}

export function pageFile(model: NewModel): string {
  const { one, many, parents, readers, access } = model;
  const Row = `${one.pascal}Output`;
  const include = parents.map((parent) => parent.one.snake).join(",");
  const input = include ? `{ ...list.input, include: "${include}" }` : "list.input";
  const isShared = model.isOwned && readers !== "owner";
  const hasTime = model.fields.some(({ type }) => type === "time");
  const mayAdd = access === "admin" ? "isAdmin && " : readers === "anyone" ? "user && " : "";
  const inOrganization = access === "organization";
  const opening = inOrganization
    ? `export default function ${many.pascal}Page(): ReactNode {
  return <InOrganization title="${many.title}"><${many.pascal}List /></InOrganization>;
}

function ${many.pascal}List(): ReactNode {`
    : `export default function ${many.pascal}Page(): ReactNode {`;

  return withImports(
    model.layout,
    {
      "@mantine/core": "Button",
      react: "type ReactNode",
      [`../../../shared/features/${many.kebab}.ts`]: `type ${Row}`,
      "gatehouse/ui": `type Column, DataTable, InOrganization, labelOf, Page, useDrawer, useList, useSession${hasTime ? ", Time" : ""}`,
      "../../trpc.ts": "trpc",
      [`./${one.kebab}-drawer.tsx`]: `${one.pascal}Drawer`,
    },
    code`
const COLUMNS: Column<${Row}>[] = [
${columnsOf(model)}];

${opening}
  ${(isShared || access === "admin") && `const { ${isShared ? "user" : "isAdmin"} } = useSession();\n`}const list = useList(${quoted(sortableFields(model))});
  const query = trpc.${many.camel}.list.useQuery(${input}, list.options);
  const drawer = useDrawer<${Row}>();

  return (
    <Page title="${many.title}" about="${describeAccess(model)}" actions={${mayAdd}<Button onClick={() => drawer.open()}>New ${one.words}</Button>}>
      <DataTable label="${many.words}" list={list} query={query} columns={COLUMNS} onOpen={${access === "admin" ? "isAdmin ? drawer.open : undefined" : "drawer.open"}} ${isShared && "mayOpen={(row) => row.user_id === user?.id}"} />
      {drawer.isOpen && <${one.pascal}Drawer row={drawer.row} onClose={drawer.close} />}
    </Page>
  );
}
`,
  );
}

export function drawerFile({ one, many, fields, parents, layout }: NewModel): string {
  const api = `trpc.${many.camel}`;
  const pickers = parents.map(
    (parent) =>
      `<Picker label="${parent.one.title}" find={(search) => client.${parent.many.camel}.list.query({ search })} labelField="${parent.label}" current={row?.${parent.one.snake}} {...form.getInputProps("${parent.key}")} />\n`,
  );
  const inputs = fields.map(
    ({ component, label, name, type, required }) =>
      `<${component} label="${label}"${required && type !== "bool" ? " required" : ""} {...form.getInputProps("${name}")} />\n`,
  );
  const [first = "", ...others] = [...inputs, ...pickers];
  return withImports(
    layout,
    {
      "@mantine/form": "useForm",
      react: "type ReactNode",
      [`../../../shared/features/${many.kebab}.ts`]: `type ${one.pascal}Output`,
      "gatehouse/ui":
        "DeleteButton, edited, FlagField, FormDrawer, NumberField, Picker, StringField, TextField, TimeField",
      "../../trpc.ts": "type Inputs, trpc",
    },
    code`
type Values = Inputs["${many.camel}"]["create"];

interface Props {
  row: ${one.pascal}Output | undefined;
  onClose: () => void;
}

export function ${one.pascal}Drawer({ row, onClose }: Props): ReactNode {
  ${parents.length > 0 && "const { client } = trpc.useUtils();\n"}const create = ${api}.create.useMutation();
  const update = ${api}.update.useMutation();
  const remove = ${api}.delete.useMutation({ onSuccess: onClose });
  // It may start empty: the server names whatever is missing.
  const form = useForm<Values>({ initialValues: row });

  return (
    <FormDrawer
      title={row ? "Edit ${one.words}" : "New ${one.words}"}
      form={form}
      onClose={onClose}
      onSubmit={(values) => (row ? update.mutateAsync({ ...edited(form), id: row.id }) : create.mutateAsync(values))}
      actions={row && <DeleteButton what="this ${one.words}" onConfirm={() => remove.mutateAsync({ id: row.id })} />}
    >
      ${first.replace(" {...", " data-autofocus {...")}${others}</FormDrawer>
  );
}
`,
  );
}
