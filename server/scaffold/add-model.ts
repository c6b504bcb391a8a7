import { addToList, type Changes } from "./changes.ts";
import { parseFields } from "./fields.ts";
import { type Layout, sourceOf } from "./layout.ts";
import {
  type Access,
  isText,
  type KnownModel,
  known,
  type ModelFacts,
  type NewModel,
} from "./model.ts";
import { pluralOf, requireName, type Spellings, spell } from "./names.ts";
import { checkOrganizationRules } from "./organization-rules.ts";
import { CLIENT_LIST, type Project, SERVER_LIST } from "./project.ts";
import { drawerFile, pageFile } from "./templates/page.ts";
import { routerFile } from "./templates/router.ts";
import { schemasFile } from "./templates/schemas.ts";
import { featureFile, storeFile } from "./templates/store.ts";
import { tablesFile } from "./templates/tables.ts";
import { apiTestFile, browserTestFile, samplesFile } from "./templates/tests.ts";

export interface ModelOptions {
  fields?: string;
  plural?: string;
  access?: Access;
  public?: boolean;
  belongsTo?: string[];
  hasMany?: string[];
}

/** Names that the server or the generated code uses, beyond those that the project shows. */
const RESERVED = [
  ...["api", "trpc", "assets", "swagger", "openapi", "health", "ready", "metrics", "protected"],
  ...["migrations", "error", "form", "model", "signed_in_model"],
];
/** A plural is also a key of the router, a word in FEATURES and the path of a page. */
const RESERVED_PLURALS = ["client", "then", "call", "apply", "constructor", "none", "all", "logo"];

/** Works out every change, and throws before any is made if something is wrong. */
export function planModel(project: Project, name: string, options: ModelOptions): Changes {
  requireName("model name", name);
  const models = project.models();
  const existing = findModel(models, name);
  const { hasMany = [], ...others } = options;

  if (hasMany.length > 0) {
    if (!existing) {
      throw new Error(
        `There is no model ${name} yet. Add it, then its children with --belongs-to, and then use --has-many.`,
      );
    }
    if (Object.keys(others).length > 0)
      throw new Error(`The model ${name} exists already. Give --has-many alone.`);
    return planChildren(
      project,
      existing,
      hasMany.map((child) => requireModel(models, child)),
    );
  }
  if (existing)
    throw new Error(
      `The model ${name} exists already, in server/features/${existing.many.kebab}. Edit it there.`,
    );

  const model = describeModel(name, options, models, project.layout);
  const taken = new Set([...RESERVED, ...project.takenNames()]);
  const [one, many] = [model.one.snake, model.many.snake];
  const clash =
    [one, many].find((each) => taken.has(each) || /^(sqlite|pg)_/.test(each)) ??
    RESERVED_PLURALS.find((each) => each === many);
  if (clash)
    throw new Error(
      `The name ${clash} is reserved: Gatehouse or the app uses it already. Choose another.`,
    );
  return planFeature(project, model);
}

function findModel(models: KnownModel[], name: string): KnownModel | undefined {
  const letters = ({ pascal }: Spellings): string => pascal.toLowerCase();
  return models.find(({ one, many }) => [one, many].map(letters).includes(letters(spell(name))));
}

function requireModel(models: KnownModel[], name: string): KnownModel {
  const model = findModel(models, name);
  if (model) return model;
  throw new Error(
    `There is no model ${name}. A relation needs one that add-model made: ${models.map((each) => each.name).join(", ") || "there is none yet"}.`,
  );
}

function describeModel(
  name: string,
  options: ModelOptions,
  models: KnownModel[],
  layout: Layout,
): NewModel {
  const { access = "owner", plural = pluralOf(name) } = options;
  requireName("plural", plural);
  const parents = (options.belongsTo ?? []).map((parent) => requireModel(models, parent));
  if (new Set(parents).size < parents.length) throw new Error("A parent is given twice.");
  const fields = parseFields(options.fields ?? "", [
    ...parents.flatMap(({ one, key }) => [one.snake, key]),
    ...(access === "organization" ? ["organization_id"] : []),
  ]);
  if (fields.length + parents.length === 0)
    throw new Error('Give the model some fields, as in --fields "title:string:required".');

  const facts: ModelFacts = {
    name: spell(name).pascal,
    plural: spell(plural).pascal,
    access,
    public: options.public ?? false,
    label: fields.find(isText)?.name ?? "id",
    belongs_to: parents.map((parent) => parent.name),
  };
  checkOrganizationRules(facts, parents, layout);
  const isOwned = access === "owner" || access === "signed-in";
  return {
    ...known(facts),
    fields,
    parents,
    isOwned,
    hasQuota: access !== "admin" && layout !== "copy",
    layout,
  };
}

function planFeature(project: Project, model: NewModel): Changes {
  const { one, many, name, plural, access, label, belongs_to } = model;
  const [server, client] = [`server/features/${many.kebab}`, `client/features/${many.kebab}`];
  const facts: ModelFacts = { name, plural, access, public: model.public, label, belongs_to };
  const files = Object.entries({
    [`shared/features/${many.kebab}.ts`]: schemasFile(model),
    [`${server}/model.json`]: JSON.stringify(facts, null, 2),
    [`${server}/tables.ts`]: tablesFile(model),
    [`${server}/store.ts`]: storeFile(model),
    [`${server}/router.ts`]: routerFile(model),
    [`${server}/feature.ts`]: featureFile(model),
    [`${server}/${many.kebab}.test.ts`]: apiTestFile(model),
    [`server/testing/samples/${many.kebab}.ts`]: samplesFile(model),
    [`${client}/${many.kebab}-page.tsx`]: pageFile(model),
    [`${client}/${one.kebab}-drawer.tsx`]: drawerFile(model),
    // An app has no browser among its dependencies.
    ...(model.layout !== "app" && {
      [`e2e/features/${many.kebab}.spec.ts`]: browserTestFile(model),
    }),
  });
  const [inTheWay] = files.find(([path]) => project.has(path)) ?? [];
  if (inTheWay)
    throw new Error(`${inTheWay} exists already. Move it away, or choose another name.`);

  const feature = `${many.camel}Feature`;
  const serverList = addToList(
    SERVER_LIST,
    project.read(SERVER_LIST),
    /const FEATURES\b.*?= \{/,
    `${many.camel}: ${feature}`,
  );
  const load = `load: () => import("./${many.kebab}/${many.kebab}-page.tsx")`;
  const page = `{ name: "${many.camel}", label: "${many.title}", path: "/${many.kebab}", ${load}${model.public ? ", isPublic: true" : ""} }`;
  return new Map([
    ...files,
    [SERVER_LIST, `import { ${feature} } from "./${many.kebab}/feature.ts";\n${serverList}`],
    [
      CLIENT_LIST,
      addToList(CLIENT_LIST, project.read(CLIENT_LIST), /const FEATURE_PAGES\b.*?= \[/, page),
    ],
  ]);
}

function planChildren(project: Project, parent: KnownModel, children: KnownModel[]): Changes {
  const path = `shared/features/${parent.many.kebab}.ts`;
  let source = project.read(path);
  for (const { name, many, belongs_to } of children) {
    if (!belongs_to.includes(parent.name))
      throw new Error(
        `${name} has no ${parent.key}: it was not added with --belongs-to ${parent.name}.`,
      );
    if (source.includes(`hasMany("${many.snake}"`))
      throw new Error(`${parent.name} has ${many.snake} already.`);
    if (new RegExp(`\\b${many.snake}:`).test(source))
      throw new Error(
        `${parent.name} has a field named ${many.snake}, which is the name that the relation needs.`,
      );
    source = addToList(
      path,
      source,
      /const \w+Relations\b.*?= \{/,
      `${many.snake}: hasMany("${many.snake}", "${parent.key}")`,
    );
  }
  if (!/import \{[^}]*\bhasMany\b/.test(source))
    source = `import { hasMany } from "${sourceOf(project.layout, "gatehouse/fields", "hasMany")}";\n${source}`;
  return new Map([[path, source]]);
}
