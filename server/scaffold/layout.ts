/**
 * The kinds of project that `add-model` writes for: an app that depends on Gatehouse, a checkout of
 * Gatehouse, and an app that release 0.1.0 made, which is a copy of that release's source.
 */
export type Layout = "app" | "checkout" | "copy";

/** The templates name an app's imports. In a checkout, the same entries are files. */
const IN_A_CHECKOUT: Record<string, string> = {
  gatehouse: "../../index.ts",
  "gatehouse/fields": "../index.ts",
  "gatehouse/ui": "../../index.ts",
  "../../trpc.ts": "../../index.ts",
};

/** Release 0.1.0 has no entries, so each name comes from a file of its own. */
const IN_A_COPY: Record<string, Record<string, string>> = {
  gatehouse: {
    kysely: "Selectable",
    "../../../shared/errors.ts": "GatehouseError",
    "../../../shared/fields.ts": "byId nothing",
    "../../../shared/paging.ts": "Page pageOf",
    "../../db/includes.ts": "addIncludes",
    "../../db/models.ts": "Model ModelCall requireNoChildren requireParents SignedInModelCall",
    "../../db/records.ts": "RecordColumns recordsOf",
    "../../db/rows.ts": "atomically",
    "../../db/schema.ts":
      "boolean createIndex createTable float integer optional recordColumns references Statement string text time",
    "../../db/tables.ts": "Tables",
    "../../trpc/procedures.ts": "adminProcedure protectedProcedure router viewerProcedure",
    "../feature.ts": "Feature",
  },
  "gatehouse/fields": {
    zod: "z",
    "../fields.ts":
      "anyNumber flag id requiredText stamps text textOrNull time timeInput wholeNumber",
    "../paging.ts": "listParameters",
    "../relations.ts": "belongsTo hasMany include includedBy",
  },
  "gatehouse/ui": {
    "../../session/provider.tsx": "useSession",
    "../../ui/data-table.tsx": "Column DataTable",
    "../../ui/dialog-button.tsx": "DeleteButton",
    "../../ui/edited.ts": "edited",
    "../../ui/form-drawer.tsx": "FormDrawer",
    "../../ui/page.tsx": "Page",
    "../../ui/record-fields.tsx":
      "FlagField labelOf NumberField Picker StringField TextField TimeField",
    "../../ui/time.tsx": "Time",
    "../../ui/use-drawer.ts": "useDrawer",
    "../../ui/use-list.ts": "useList",
  },
  "../../trpc.ts": { "../../session/router-types.ts": "Inputs", "../../session/trpc.ts": "trpc" },
};

/** Where this kind of project gets the name that an app imports from `source`. */
export function sourceOf(layout: Layout, source: string, name: string): string {
  if (layout === "checkout") return IN_A_CHECKOUT[source] ?? source;
  const files = layout === "copy" ? IN_A_COPY[source] : undefined;
  if (!files) return source;
  const [file] = Object.entries(files).find(([, names]) => names.split(" ").includes(name)) ?? [];
  if (!file) throw new Error(`Release 0.1.0 has no ${name}.`);
  return file;
}
