import { describeAccess, isJoin, type NewModel } from "../model.ts";
import { code, quoted, withImports } from "./code.ts";

export function routerFile(model: NewModel): string {
  const { one, many, fields, parents, readers, access } = model;
  const [name, Name, path] = [one.camel, one.pascal, `/${many.kebab}`];
  const usual = access === "organization" ? "organizationProcedure()" : "protectedProcedure";
  const read = readers === "anyone" ? "viewerProcedure" : usual;
  const write = access === "admin" ? "adminProcedure" : usual;
  const noParent = parents.length > 0 ? ["not_found"] : [];
  const clash = isJoin(model) || fields.some((field) => field.unique) ? ["conflict"] : [];
  const overQuota = model.hasQuota ? ["quota_exceeded"] : [];
  const notOwner = model.isOwned && readers !== "owner" ? ["forbidden"] : [];

  const meta = (method: string, url: string, summary: string, errors: string[] = []): string =>
    code`.meta({ rest: { method: "${method}", path: "${url}"${method === "POST" && ", status: 201"} }, summary: "${summary}"${errors.length > 0 && `, errors: [${quoted(errors)}]`} })`;

  const listing = (url: string, summary: string, input: string): string => `${read}
    ${meta("GET", url, summary, url === path ? noParent : [])}
    .input(${input})
    .output(pageOf(${name}Output))
    .query(({ ctx, input }) => list${many.pascal}(ctx, input))`;

  const creation = (url: string, summary: string): string => `${write}
    ${meta("POST", url, summary, [...noParent, ...clash, ...overQuota])}
    .input(new${Name})
    .output(${name}Output)
    .mutation(({ ctx, input }) => create${Name}(ctx, input))`;

  const nested = parents.map((parent) => {
    const url = `/${parent.many.kebab}/:${parent.key}${path}`;
    return `
  listBy${parent.name}: ${listing(url, `List the ${many.words} of one ${parent.one.words}`, `${name}Query.required({ ${parent.key}: true })`)},

  createIn${parent.name}: ${creation(url, `Add one ${one.words} to one ${parent.one.words}`)},
`;
  });

  return withImports(
    model.layout,
    {
      [`../../../shared/features/${many.kebab}.ts`]: `${name}Changes, ${name}Lookup, ${name}Output, ${name}Query, new${Name}`,
      gatehouse:
        "adminProcedure, byId, nothing, organizationProcedure, pageOf, protectedProcedure, router, viewerProcedure",
      "./store.ts": `create${Name}, delete${Name}, get${Name}, list${many.pascal}, update${Name}`,
    },
    code`
/** ${describeAccess(model)} */
export const ${many.camel}Router = router({
  list: ${listing(path, `List ${many.words}`, `${name}Query.prefault({})`)},

  create: ${creation(path, `Add one ${one.words}`)},

  get: ${read}
    ${meta("GET", `${path}/:id`, `Read one ${one.words}`)}
    .input(${name}Lookup)
    .output(${name}Output)
    .query(({ ctx, input }) => get${Name}(ctx, input)),

  update: ${write}
    ${meta("PATCH", `${path}/:id`, `Change one ${one.words}`, [...notOwner, ...clash, ...overQuota])}
    .input(${name}Changes)
    .output(${name}Output)
    .mutation(({ ctx, input }) => update${Name}(ctx, input)),

  delete: ${write}
    ${meta("DELETE", `${path}/:id`, `Delete one ${one.words}`, [...notOwner, "conflict"])}
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => delete${Name}(ctx, input.id)),
${nested}});
`,
  );
}
