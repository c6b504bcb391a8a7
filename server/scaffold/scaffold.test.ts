import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli } from "../testing/process.ts";
import { scratchFolder } from "../testing/storage.ts";
import { planModel } from "./add-model.ts";
import { applyChanges } from "./changes.ts";
import { pluralOf, spell } from "./names.ts";
import { createNewApp } from "./new-app.ts";
import { Project } from "./project.ts";

// system-tests/generators.test.ts installs a generated app and runs it.

const newProject = (options = {}) =>
  new Project(createNewApp(join(scratchFolder(), "My Shop"), options));
const everyFile = ({ root }) => readdirSync(root, { recursive: true }).sort();
const fields = "name:string";

test("a new app has its own name, and sample features only if asked", () => {
  const [bare, full] = [newProject(), newProject({ examples: true })];
  for (const file of ["package.json", "package-lock.json"])
    expect(JSON.parse(bare.read(file)).name).toBe("my-shop");
  expect(bare.read("README.md")).toMatch(/^# My shop\n/);
  expect(everyFile(bare).filter((path) => /tasks|blog|catalog|projects/.test(path))).toEqual([]);
  expect(full.read("server/features/list.ts")).toBe(
    readFileSync("server/features/list.ts", "utf8"),
  );
});

test("an app's deployment recipes do not switch its models off", () => {
  const app = newProject();
  const recipes = everyFile(app).filter((path) => /^deploy.*(file|\.\w+)$|operations/.test(path));
  expect(readFileSync("deploy/Dockerfile", "utf8")).toContain("FEATURES=none");
  expect(recipes.filter((path) => /FEATURES.*none/.test(app.read(path)))).toEqual([]);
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
  mkdirSync(join(project.root, "e2e/features/things.spec.ts"), { recursive: true });
  const before = everyFile(project);
  expect(() => applyChanges(project, changes)).toThrow(/EISDIR/);
  expect([everyFile(project), existsSync(join(project.root, "server/features/things"))]).toEqual([
    before,
    false,
  ]);
});
