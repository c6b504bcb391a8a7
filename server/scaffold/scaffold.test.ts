import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PATHS } from "../../shared/pages.ts";
import { CAPABILITIES } from "../composition.ts";
import { samples } from "../features/samples.ts";
import { startApp } from "../testing/app.ts";
import { runCli } from "../testing/process.ts";
import { scratchFolder } from "../testing/storage.ts";
import { planModel } from "./add-model.ts";
import { applyChanges } from "./changes.ts";
import { pluralOf, spell } from "./names.ts";
import { createNewApp } from "./new-app.ts";
import { CLIENT_LIST, Project, SERVER_LIST } from "./project.ts";

// system-tests/generators.test.ts installs a generated app and runs it.

const GIT_URL = "git+https://example.com/gatehouse.git";
const newProject = (options = {}) =>
  new Project(createNewApp(join(scratchFolder(), "My Shop"), { from: GIT_URL, ...options }));
const everyFile = ({ root }) => readdirSync(root, { recursive: true }).sort();
const fields = "name:string";

test("a new app has its own name, and sample features only if asked", () => {
  const [bare, full] = [newProject(), newProject({ examples: true })];
  expect(JSON.parse(bare.read("package.json")).name).toBe("my-shop");
  expect(bare.read("README.md")).toMatch(/^# My shop\n/);
  expect(bare.read(".env")).toContain('APP_NAME="My shop"');
  for (const list of [SERVER_LIST, CLIENT_LIST]) {
    expect(bare.read(list)).not.toMatch(/sample/i);
    expect(full.read(list)).toMatch(/tasks.*projects.*blog.*catalog/s);
  }
});

test("a new app is at most 500 lines, with the samples too", () => {
  const app = newProject({ examples: true });
  const files = everyFile(app).filter((path) => statSync(join(app.root, path)).isFile());
  const lines = files.flatMap((path) => app.read(path).split("\n"));
  expect(lines.length).toBeLessThanOrEqual(500);
});

test("--from names the dependency, and no tarball is placed", () => {
  const tarball = join(scratchFolder(), "a build.tgz");
  writeFileSync(tarball, "");
  for (const [from, dependency = from] of [
    [`${GIT_URL}#v1.2.0`],
    ["github:someone/gatehouse"],
    ["https://example.com/gatehouse-1.0.0.tgz"],
    ["https://example.com/gatehouse.git", GIT_URL],
    ["git@example.com:team/gatehouse.git", "git+ssh://git@example.com:team/gatehouse.git"],
    [tarball, `file:${tarball}`],
  ]) {
    const app = newProject({ from });
    expect(JSON.parse(app.read("package.json")).dependencies.gatehouse).toBe(dependency);
    expect(app.has("vendor")).toBe(false);
  }
});

test("--from refuses whatever npm would look up by name, and nothing is written", () => {
  const folder = scratchFolder();
  const create = (from) => () => createNewApp(join(folder, "shop"), { from });
  for (const from of ["gatehouse", "gatehouse@1", "npm:gatehouse", "^0.1.0", "latest", "*", ""])
    expect(create(from), from).toThrow(/unrelated/);
  expect(create("missing.tgz")).toThrow(/There is no file/);
  expect(readdirSync(folder)).toEqual([]);
});

test("a model cannot take the name of any table, route, schema or page that a server has", async () => {
  const app = await startApp();
  const { paths, components } = (await app.get("/openapi.json")).body;
  const urls = [...Object.keys(paths), ...Object.values(PATHS)];
  const names = [
    ...(await app.db.introspection.getTables()).map(({ name }) => name),
    ...urls.flatMap((url) => /^(?:\/api\/v1)?\/([a-z][\w-]*)/.exec(url)?.[1] ?? []),
    ...Object.keys(components.schemas),
  ];
  const project = newProject({ examples: true });
  for (const plural of new Set(names))
    expect(() => planModel(project, "Thing", { fields, plural }), plural).toThrow(/is reserved/);
  expect(planModel(newProject(), "Post", { fields }).size).toBeGreaterThan(0);
});

test("FEATURES chooses among the samples that an app lists, and leaves its own modules on", async () => {
  const extensions = { modules: { ...samples, mine: {} } };
  const featuresWith = async (settings) =>
    (await (await startApp(settings, { extensions })).get("/api/v1/site")).body.features;
  expect(await featuresWith({ FEATURES: "blog" })).toEqual(["blog", "mine"]);

  const { logged } = await startApp({ PUBLIC_URL: "https://example.com" }, { extensions });
  expect(logged.join()).toContain("Set FEATURES=none to remove them");
});

test("a folder that is not empty is refused", async () => {
  const DATA_DIR = scratchFolder();
  writeFileSync(join(DATA_DIR, "mine.txt"), "");
  expect(await runCli(["new", "."], { DATA_DIR })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not empty"),
  });
  expect(readdirSync(DATA_DIR)).toEqual(["mine.txt"]);
});

test.each([
  ["Category", "Categories"],
  ["Person", "People"],
  ["blog_post", "BlogPosts"],
  ["APIKey", "ApiKeys"],
  ["Status", "Statuses"],
  ["Plan2024", "Plan2024s"],
])("the plural of %s is %s", (name, plural) => expect(pluralOf(name)).toBe(plural));

test.each([
  ["i18n", "i18n"],
  ["p2p_loan", "p2p_loan"],
  ["P2PLoan", "p2p_loan"],
  ["S3Bucket", "s3_bucket"],
  ["imageURLs", "image_urls"],
  ["HTTPServer", "http_server"],
  ["address_2", "address_2"],
])("%s is stored as %s", (name, snake) => expect(spell(name).snake).toBe(snake));

test("--dry-run lists the changes and makes none", async () => {
  const project = newProject();
  const before = everyFile(project);
  const args = ["add-model", "Cactus", "--fields", fields, "--plural", "Cactuses", "--dry-run"];
  const { stdout } = await runCli(args, { DATA_DIR: join(project.root, "client") });
  expect(stdout).toMatch(
    /create {2}server\/features\/cactuses\/router.ts.*change {2}server\/features\/list.ts/s,
  );
  expect(everyFile(project)).toEqual(before);
});

test("--fields can be given more than once", async () => {
  const project = newProject();
  await runCli(["add-model", "Thing", "--fields", "first:int", "--fields", "secondOne:int"], {
    DATA_DIR: project.root,
  });
  expect(project.read("server/features/things/tables.ts")).toMatch(
    /first: number.*second_one: number/s,
  );
});

test("a mistake gets a message that names it", () => {
  const project = newProject({ examples: true });
  for (const name of ["Shelf", "Crate"])
    applyChanges(project, planModel(project, name, { fields }));
  for (const [name, options] of [
    ["Client", { fields: "calls:int" }],
    ["Call", { fields, belongsTo: ["Client"] }],
  ])
    applyChanges(project, planModel(project, name, options));
  const mistakes = [
    ["Client", { hasMany: ["Call"] }, /a field named calls/],
    ["Thing", { fields, plural: "then" }, /then is reserved/],
    ["9lives", { fields }, /not a valid model name/],
    ["../Escape", { fields }, /not a valid model name/],
    ...["User", "Session", "Post", "Comment", "Login", "Account", "Audit", "Error", "Link"].map(
      (name) => [name, { fields }, /is reserved/],
    ),
    ["Thing", { fields, plural: "users" }, /users is reserved/],
    ["shelf", { fields }, /exists already/],
    ["Thing", {}, /some fields/],
    ["Thing", { fields: "name" }, /has no type/],
    ["Thing", { fields: "name:varchar" }, /unknown type "varchar"/],
    ["Thing", { fields: "name:string:uniq" }, /unknown modifier "uniq"/],
    ["Thing", { fields: "userId:int" }, /user_id is reserved/],
    ["Thing", { fields: "a:int,A:int" }, /given twice/],
    ["Thing", { fields: 'a";b:int' }, /not a valid field name/],
    ["Thing", { fields: "body:text:unique" }, /too long to index/],
    ["Thing", { fields: "shelf_id:int", belongsTo: ["Shelf"] }, /shelf_id is reserved/],
    ["Thing", { fields, belongsTo: ["Nothing"] }, /no model Nothing/],
    ["Shelf", { hasMany: ["Crate"] }, /not added with --belongs-to Shelf/],
  ];
  for (const [name, options, message] of mistakes)
    expect(() => planModel(project, name, options), name).toThrow(message);
  expect(() => new Project(scratchFolder())).toThrow(/not a Gatehouse app/);
});

test("a write that fails undoes those before it", () => {
  const project = newProject();
  const changes = planModel(project, "Thing", { fields });
  mkdirSync(join(project.root, "client/features/things/thing-drawer.tsx"), { recursive: true });
  const before = everyFile(project);
  expect(() => applyChanges(project, changes)).toThrow(/EISDIR/);
  expect([everyFile(project), existsSync(join(project.root, "server/features/things"))]).toEqual([
    before,
    false,
  ]);
});

test("an organisation's rows are neither public, nor tied to a user's, nor movable by a field", () => {
  const project = newProject();
  const access = "organization";
  applyChanges(project, planModel(project, "Note", { fields }));
  if (!CAPABILITIES.some(([name]) => name === "organizations"))
    return expect(() => planModel(project, "Board", { fields, access })).toThrow(/lacks/);

  applyChanges(project, planModel(project, "Board", { fields, access }));
  for (const [options, refusal] of [
    [{ access, public: true }, /Leave out --public/],
    [{ access, belongsTo: ["Note"] }, /deleted with its owner's account/],
    [{ belongsTo: ["Board"] }, /Add --access organization/],
    [{ access, fields: "organization_id:int" }, /organization_id/],
  ])
    expect(() => planModel(project, "Card", { fields, ...options })).toThrow(refusal);
});
