import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { findBrowser } from "../e2e/support/browser.ts";
import { button, dialog, fill, heading, link, submitSignIn } from "../e2e/support/fixtures.ts";
import { freePort } from "../server/runtime/free-port.ts";
import { accountsAt, createClient, PASSWORD } from "../server/testing/client.ts";
import { CLI } from "../server/testing/process.ts";
import { scratchFolder } from "../server/testing/storage.ts";
import { startProgram } from "./support/programs.ts";
import { RELEASES } from "./support/release.ts";
import { releasedApp } from "./support/released-app.ts";
import { copyCheckout, sh } from "./support/shell.ts";

const SLOW = 900_000;
const read = (...path) => readFileSync(join(...path), "utf8");
const run = (folder, command) => sh(folder, command, { NO_COLOR: "1" });

const TUTORIAL = read("docs/building-an-app.md").match(/(?<=^npx --no gatehouse add-model ).*/gm);
const MODELS = [
  ...TUTORIAL,
  'Person --fields "name:string:not_null,age:uint,score:int:index,seen:time:required" --access signed-in',
  'Country --fields "code:string:required:unique" --access admin --public',
  'Notice --fields "text:text:required,time:float64:unique,order:int:required,flag:bool:required" --access admin',
  'BlogEntry --fields "title:string" --public --belongs-to Category',
  "Visit --belongs-to Person --belongs-to Country",
  "Person --has-many Visit",
  "Category --has-many BlogEntry",
];

// Release 0.1.0 has no organisations, and neither has a checkout without that module.
const FOR_ORGANIZATIONS = existsSync("server/modules/organizations")
  ? [
      'Board --fields "name:string:required:unique" --access organization',
      'Card --fields "title:string" --access organization --belongs-to Board --belongs-to Country',
      "Board --has-many Card",
      "Country --has-many Card",
    ]
  : [];
const MORE_FILES = FOR_ORGANIZATIONS.filter((args) => args.includes("--fields")).length;
const filesPassed = (count) => new RegExp(`Test Files +${count} passed`);

async function addModels(folder, models, command = `node ${CLI}`) {
  for (const args of models) await run(folder, `${command} add-model ${args}`);
  for (const name of ["Session", "Login", "Outbox"]) {
    await expect(run(folder, `${command} add-model ${name} --fields a:int`)).rejects.toThrow(
      /is reserved/,
    );
  }
}

async function serve(folder, command, env = {}) {
  const port = await freePort();
  const program = await startProgram(folder, command, port, { PORT: String(port), ...env });
  return { ...program, ...accountsAt(program) };
}

/** A browser on the sign-in page. The test fails on an error in its console. */
async function visit(url) {
  const browser = await chromium.launch(await findBrowser());
  const page = await browser.newPage({ reducedMotion: "reduce" });
  const [errors, scripts] = [[], []];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  const count = (response) => response.url().endsWith(".js") && scripts.push(response.body());
  onTestFinished(async () => {
    await browser.close();
    expect(errors).toEqual([]);
  });
  page.on("response", count);
  await page.goto(url, { timeout: 120_000 });
  await heading(page, "Sign in").waitFor({ timeout: 120_000 });
  page.off("response", count);
  const sizes = (await Promise.all(scripts)).map((script) => gzipSync(script).length);
  return { page, scriptBytes: sizes.reduce((sum, size) => sum + size, 0) };
}

// One installation serves all of these, in order, since it compiles SQLite.
describe("a new app, outside the checkout", { timeout: SLOW }, () => {
  const folder = mkdtempSync(join(tmpdir(), "gatehouse-apps-"));
  const shop = join(folder, "shop");
  afterAll(() => rmSync(folder, { recursive: true, force: true }), SLOW);

  // One model goes in before anything is installed, and a database is made before the others.
  beforeAll(async () => {
    const [first, ...rest] = MODELS;
    await run(folder, `node ${CLI} new shop && cd shop && node ${CLI} add-model ${first}`);
    await run(shop, "npm run typecheck && npm run lint");
    await run(
      shop,
      `echo ${PASSWORD} | npx --no gatehouse users create --username ann --password-stdin`,
    );
    // A sample has a table of this name too, which an app without the samples may take.
    await addModels(
      shop,
      [...rest, ...FOR_ORGANIZATIONS, "Post --fields views:int"],
      "npx --no gatehouse",
    );
  }, SLOW);

  test("it passes its own checks with every kind of model, on each database", async () => {
    cpSync("system-tests/support/relations.test.ts", join(shop, "server/relations.test.ts"));
    await run(shop, "npm run lint && npm run typecheck");
    await run(shop, "npx --no -- tsc --module esnext --moduleResolution bundler");
    cpSync("server/testing/queries.ts", join(shop, "server/testing/samples/queries.ts"));
    expect(await run(shop, "npm test")).toMatch(filesPassed(11 + MORE_FILES));
    for (const kind of ["postgres", "mariadb"]) {
      const command = `node ${resolve("scripts/with-database.js")} ${kind} npx --no vitest run`;
      expect(await run(shop, command)).toMatch(filesPassed(11 + MORE_FILES));
    }
  });

  test("its types and tests catch mistakes", async () => {
    writeFileSync(
      join(shop, "client/mistakes.tsx"),
      `import type { Db } from "gatehouse";
import { Page } from "gatehouse/ui";
import { trpc } from "./trpc.ts";
trpc.articles.create.useMutation().mutate({ title: 1, category_id: 1 });
export const query = (db: Db) => db.selectFrom("articles").select("no_such_column");
export const page = <Page title={1}>text</Page>;`,
    );
    const router = join(shop, "server/features/posts/router.ts");
    const guarded = read(router);
    onTestFinished(() => {
      rmSync(join(shop, "client/mistakes.tsx"));
      writeFileSync(router, guarded);
    });
    const report = await run(shop, "npx --no tsc || true");
    expect(report.match(/(?<=^client\/mistakes.tsx\()\d+/gm)).toEqual(["4", "5", "6"]);

    writeFileSync(router, guarded.replaceAll("protectedProcedure", "viewerProcedure"));
    const failures = await run(shop, "npx --no vitest run app.test posts 2>&1 || true");
    expect(failures).toMatch(/FAIL.*only the procedures listed as public/);
    expect(failures).toMatch(/FAIL.*each route admits only/);
  });

  test("it uses each dependency that it lists", () => {
    const { dependencies, devDependencies, scripts } = JSON.parse(read(shop, "package.json"));
    const codeIn = (...path) =>
      readdirSync(join(shop, ...path), { recursive: true })
        .filter((file) => /\.[jt]sx?$/.test(file))
        .map((file) => read(shop, ...path, file));
    const code = [
      ...["client", "server", "scripts", "node_modules/gatehouse/dist/ui"].flatMap((path) =>
        codeIn(path),
      ),
      read(shop, "vite.config.ts"),
    ].join("\n");
    const commands = Object.values(scripts).map((script) => script.split(" ")[0]);
    const isUsed = (name) =>
      new RegExp(`(from "|"node_modules/)${name}["/]`).test(code) ||
      Object.keys(JSON.parse(read(shop, "node_modules", name, "package.json")).bin ?? {}).some(
        (bin) => commands.includes(bin),
      );
    const names = Object.keys({ ...dependencies, ...devDependencies });
    const unused = names.filter((name) => !isUsed(name));
    expect(unused).toEqual(["@types/node", "@types/react"]);
    expect(code).toMatch(/from "node:/);
  });

  test("related rows are added in a browser, and outlast an upgrade of the one dependency", async () => {
    await run(shop, "npm run build");
    const before = await serve(shop, "npm start");
    const { page, scriptBytes } = await visit(before.url);
    expect(scriptBytes).toBeGreaterThan(50_000);
    expect(scriptBytes).toBeLessThanOrEqual(220_000);
    expect(await page.title()).toContain("Shop");
    await submitSignIn(page, "ann");
    for (const [list, noun, values, parent] of [
      ["Categories", "category", { Name: "News" }],
      ["Articles", "article", { Title: "Hello" }, "Category"],
    ]) {
      await link(page, list).click();
      await button(page, `New ${noun}`).click();
      const drawer = dialog(page, `New ${noun}`);
      await fill(drawer, values);
      if (parent) await drawer.getByRole("combobox", { name: parent }).click();
      if (parent) await drawer.getByRole("option", { name: "News" }).click();
      await button(drawer, "Save").click();
      await drawer.waitFor({ state: "hidden" });
    }
    await page.getByRole("row", { name: /Hello.*News/ }).waitFor();
    await page.goto("about:blank");
    await before.stop("SIGINT");
    expect(before.output()).not.toMatch(/Building|Installing/);

    // A later release, with a change on each side.
    await run(
      scratchFolder(),
      `tar -xf ${shop}/vendor/*.tgz && cd package && npm pkg set version=9.0.0
       echo 'console.info("from the later release");' >> dist/ui/app/mount.js
       npm pack --pack-destination ${shop}/vendor`,
    );
    await run(shop, "npm pkg set dependencies.gatehouse=file:vendor/gatehouse-9.0.0.tgz");
    const after = await serve(shop, "npm start");
    expect((await after.get("/openapi.json")).body.info.version).toBe("9.0.0");
    await run(shop, "grep -rq 'from the later release' dist/client/assets");
    const { body } = await (await after.signIn("ann")).get("/api/v1/articles?include=category");
    expect(body.data).toMatchObject([{ title: "Hello", category: { name: "News" } }]);
  });

  test("`npm run dev` serves the pages and reloads the server, and keeps the data to itself", async () => {
    const port = await freePort();
    await run(shop, `sed -i 's/{ plugins/{ server: { port: ${port} }, plugins/' vite.config.ts`);
    const PUBLIC_URL = `http://localhost:${port}`;
    const server = await serve(shop, "npm run dev", { PUBLIC_URL });
    const vite = createClient(PUBLIC_URL);
    await expect.poll(async () => (await vite.get("/ready")).status, { timeout: 60_000 }).toBe(200);
    const { page } = await visit(`${PUBLIC_URL}/articles`);
    await submitSignIn(page, "ann");
    await page.getByRole("row", { name: /Hello/ }).waitFor({ timeout: 120_000 });
    await page.goto("about:blank");
    expect((await vite.get("/swagger")).text).toContain('id="swagger"');
    expect((await vite.get(`/@fs${shop}/data/gatehouse.db`)).status).toBe(403);

    await run(shop, "sed -i 's/List articles/List them all/' server/features/articles/router.ts");
    await expect
      .poll(async () => (await server.get("/openapi.json")).text, { timeout: 60_000 })
      .toContain("List them all");
  });

  test("add-model works in an app that the release made, whose data then moves here", async () => {
    const old = await releasedApp(RELEASES["0.1.0"]);
    await addModels(old, MODELS);
    await run(old, "npm run lint && npm run typecheck");
    expect(await run(old, "npx --no vitest run server/features")).toMatch(/Test Files +8 passed/);

    const settings = { DATA_DIR: scratchFolder(), PUBLIC_URL: "http://localhost:8080" };
    const before = await serve(old, "node --import tsx server/cli.ts serve", settings);
    const bob = await before.signUp("bob");
    await bob.post("/api/v1/categories", { name: "Kept" });
    await before.stop("SIGINT");
    const after = await serve(shop, "npm start", settings);
    const { body } = await after.as(bob.token).get("/api/v1/categories");
    expect(body.data).toMatchObject([{ name: "Kept" }]);
  });

  test("the installed package makes an app with the samples, which its Dockerfile serves", async () => {
    const app = join(folder, "samples");
    await run(shop, `npx --no gatehouse new ${app} --examples`);
    // All but Gatehouse, which must come from the new app's own tarball.
    await run(app, `cp -a ${shop}/node_modules . && rm -r node_modules/gatehouse`);
    await addModels(app, TUTORIAL.slice(0, 1));
    await run(app, "npm run typecheck && npm run lint && npm test");

    const demo = await serve(app, "npm run demo");
    const { page } = await visit(demo.url);
    await submitSignIn(page, "admin", "anything");
    for (const name of ["Tasks", "Projects", "Blog", "Catalog", "Categories", "Users"]) {
      await link(page, name).click();
      await heading(page, name).waitFor();
    }
    await page.goto("about:blank");

    const [building] = read(app, "Dockerfile").split(/^FROM.*slim$/m);
    for (const command of building.match(/(?<=^RUN ).*/gm)) await run(app, command);
    const command = read(app, "Dockerfile")
      .match(/(?<=^(ENTRYPOINT|CMD) ).*/gm)
      .flatMap((json) => JSON.parse(json));
    const server = await serve(app, command.join(" "), { NODE_ENV: "production" });
    expect((await (await server.signUp("ann")).get("/api/v1/categories")).status).toBe(200);
  });
});

test("add-model works in a checkout", { timeout: SLOW }, async () => {
  const checkout = scratchFolder();
  await copyCheckout(checkout);
  symlinkSync(resolve("node_modules"), join(checkout, "node_modules"));
  await addModels(checkout, [...MODELS, ...FOR_ORGANIZATIONS]);
  await run(checkout, "npm run lint && npm run typecheck");
  expect(await run(checkout, "npx --no vitest run features/articles features/countries")).toMatch(
    /Test Files +2 passed/,
  );
  expect(
    await run(checkout, "npx --no playwright test articles people notices visits features/cards"),
  ).toMatch(`${MORE_FILES ? 5 : 4} passed`);
});
