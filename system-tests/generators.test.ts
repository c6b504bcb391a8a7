import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../server/testing/storage.ts";
import { sh } from "./support/shell.ts";

const TUTORIAL = readFileSync("docs/building-an-app.md", "utf8").match(
  /^npx --no gatehouse add-model .*/gm,
);

const MORE_MODELS = [
  'Person --fields "name:string:not_null,age:uint,score:int:index,seen:time:required" --access signed-in',
  'Country --fields "code:string:required:unique" --access admin --public',
  'Notice --fields "text:text:required,time:float64:unique,order:int:required,flag:bool:required" --access admin',
  'BlogEntry --fields "title:string" --public --belongs-to Category',
  "Visit --belongs-to Person --belongs-to Country",
  "Person --has-many Visit",
  "Category --has-many BlogEntry",
];

test("an app made by the packed package passes its own checks, with every kind of model", {
  timeout: 1_800_000,
}, async () => {
  const folder = scratchFolder();
  const tarball = (await sh(".", `npm pack --silent --pack-destination ${folder}`)).trim();
  // The generators need no native module, and the app compiles its own.
  await sh(
    folder,
    `npm init -y && npm install --ignore-scripts ./${tarball} && npx --no gatehouse new shop`,
  );
  const app = join(folder, "shop");
  const inApp = (command, env = {}) => sh(app, command, { NO_COLOR: "1", ...env });

  // One model goes in before anything is installed, and a database is made before the others.
  const [first, ...rest] = TUTORIAL;
  await inApp(first.replace("npx --no ", "../node_modules/.bin/"));
  await inApp("npm run build && npm run lint && npm run typecheck");
  await inApp(
    "echo a long enough password | npx --no gatehouse users create --username early --password-stdin",
  );

  for (const command of [
    ...rest,
    ...MORE_MODELS.map((args) => `npx --no gatehouse add-model ${args}`),
  ])
    await inApp(command);
  cpSync("system-tests/support/relations.test.ts", join(app, "server/relations.test.ts"));
  await inApp("npm run lint && npm run typecheck");
  expect(await inApp("npm test")).toMatch(/✓.*adds one article on its page/);
  expect(await inApp("npx --no gatehouse db migrate && npx --no gatehouse users list")).toMatch(
    /articles 1.*early/s,
  );

  for (const kind of ["postgres", "mariadb"]) {
    expect(
      await inApp(
        `node scripts/with-database.js ${kind} npx vitest run server/features server/relations`,
      ),
    ).toMatch(/Test Files +9 passed/);
  }
});
