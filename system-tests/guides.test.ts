import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { chromium } from "@playwright/test";
import { decodeJwt } from "jose";
import { expect, onTestFinished, test } from "vitest";
import { findBrowser } from "../e2e/support/browser.ts";
import { button, submitSignIn } from "../e2e/support/fixtures.ts";
import { freePort } from "../server/runtime/free-port.ts";
import { accountsAt, createClient, PASSWORD } from "../server/testing/client.ts";
import { startServer } from "../server/testing/server.ts";
import { GENERATED_KEYS } from "../server/testing/settings.ts";
import { scratchFolder } from "../server/testing/storage.ts";
import { AUDIT_EVENTS } from "../shared/audit-events.ts";
import { blocksOf, filesOf, runCurlBlocks } from "./support/pages.ts";
import { startProgram } from "./support/programs.ts";
import { lend, writeFiles } from "./support/projects.ts";
import { sh } from "./support/shell.ts";

const [LIBRARY, HOOKS, MODULES] = ["docs/library.md", "docs/hooks.md", "docs/modules.md"];
const PATIENTLY = { timeout: 40_000 };

function lendGatehouse(folder) {
  lend(folder, "tsx");
  symlinkSync(resolve("."), join(folder, "node_modules/gatehouse"));
  mkdirSync(join(folder, "node_modules/.bin"));
  symlinkSync(resolve("dist/server/cli.js"), join(folder, "node_modules/.bin/gatehouse"));
}

/** A project that holds the guides' code with only its port changed, and the built checkout as `gatehouse`. */
async function follow(...pages) {
  const [folder, port] = [scratchFolder(), await freePort()];
  for (const page of pages)
    for (const [name, code] of Object.entries(filesOf(page)))
      writeFiles(folder, { [name]: code.replaceAll(/\b(3000|8080)\b/g, port) });
  writeFiles(folder, { "package.json": '{ "type": "module" }' });
  lend(folder, "express", "fastify", "@trpc/client");
  lendGatehouse(folder);
  return {
    folder,
    port,
    run: (command, env) => sh(folder, command, env),
    start: (command) => startProgram(folder, command, port, { PORT: port }),
  };
}

const under = ({ url }, path) => accountsAt(createClient(url + path));

/** The checkout has the two small packages under other names, which saves packing them. */
const fromCheckout = (code) =>
  code
    .replaceAll("@gatehouse-auth/client/", "gatehouse/")
    .replaceAll("@gatehouse-auth/", "gatehouse/");

test("getting started: the ban stops a token, and the settings rename the pages", async () => {
  const guide = "docs/getting-started.md";
  const project = await follow(guide);
  const server = await project.start("npx --no gatehouse serve");
  const [notice, link] = blocksOf(guide, "text")[0].replace("8080", project.port).split("\n");
  await expect.poll(server.output, PATIENTLY).toContain(`${notice}\n${link.replace("…", "")}`);

  // A busy machine may need more than the guide's second.
  const isLetIn = 'curl -sfo /dev/null localhost:8080/protected -H "Authorization: Bearer $TOKEN"';
  const changes = { "sleep 1": `for _ in {1..300}; do ${isLetIn} || break; sleep 0.1; done` };
  await runCurlBlocks(guide, server, { folder: project.folder, changes });
  expect((await server.get("/login")).text).toContain("<title>Larkspur");
  expect((await server.get("/api/v1/tasks")).status).toBe(404);
});

test("the client's React app signs in and out, and its Node program reads the user", async () => {
  const guide = "docs/client.md";
  const project = await follow();
  const [origin, PORT] = [`http://localhost:${project.port}`, await freePort()];
  const PUBLIC_URL = `http://localhost:${PORT}`;
  const [, allowed] = /^CORS_ORIGINS=(\S+) npm start$/m.exec(blocksOf(guide, "sh")[0]);
  const CORS_ORIGINS = allowed.replace("5173", project.port);
  await (await startServer({ PORT: String(PORT), PUBLIC_URL, CORS_ORIGINS })).signUp("ann");

  const codeIn = (language) => fromCheckout(blocksOf(guide, language)[0].replaceAll("8080", PORT));
  lend(project.folder, "react", "react-dom");
  writeFiles(project.folder, {
    "whoami.mjs": codeIn("js"),
    "app.tsx": codeIn("tsx"),
    "index.html": '<div id="app"></div><script type="module" src="./main.tsx"></script>',
    "main.tsx": `import { createRoot } from "react-dom/client";
      import { App } from "./app.tsx";
      createRoot(document.getElementById("app")).render(<App />);`,
  });
  expect(await project.run("node whoami.mjs")).toBe("ann\n");

  const vite = `node "${resolve("node_modules/vite/bin/vite.js")}"`;
  await project.start(`${vite} build && ${vite} preview --port $PORT`);
  const browser = await chromium.launch(await findBrowser());
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(origin);
  await button(page, "Sign in").click();
  await submitSignIn(page, "ann");
  await page.waitForURL(origin);
  await page.getByText("ann Sign out").waitFor();
  await button(page, "Sign out").click();
  await button(page, "Sign in").waitFor();
});

test("the API that checks tokens answers its guide's curl lines", async () => {
  const guide = "docs/guarding-services.md";
  const [project, gatehouse] = [await follow(), await startServer(GENERATED_KEYS)];
  writeFiles(project.folder, { "api.mjs": fromCheckout(blocksOf(guide, "ts")[0]) });
  const [command] = /^GATEHOUSE_URL=.*/m.exec(blocksOf(guide, "sh").join(""));
  const api = await project.start(
    command.replace("3000", "$PORT").replace("http://localhost:8080", gatehouse.url),
  );
  await runCurlBlocks(guide, gatehouse, { changes: { "localhost:3000": api.url } });
});

test("the brand's settings and the changed text reach the pages and the mail", async () => {
  const guide = "docs/branding.md";
  const project = await follow(guide);
  cpSync("docs/home.png", join(project.folder, "logo.png"));
  writeFiles(project.folder, { "locales/en.json": blocksOf(guide, "json")[0] });
  const server = await project.start("LOCALES_DIR=./locales npx --no gatehouse serve");
  expect((await server.get("/api/v1/site")).body).toMatchObject({
    name: "Larkspur",
    logo: expect.stringMatching(/^logo\?/),
    color: "#0b7285",
    app_url: "https://app.larkspur.example/",
  });
  await accountsAt(server).signUp("ann", { email: "ann@example.com" });
  await expect
    .poll(() => project.run("cat data/mail/*.eml"), PATIENTLY)
    .toContain("Subject: Welcome to Larkspur! One more step");
});

// generators.test.ts installs and builds such an app.
test("a new app with the guide's models answers its curl lines", async () => {
  const guide = "docs/building-an-app.md";
  const [create, addModels] = blocksOf(guide, "sh");
  const [folder, port] = [scratchFolder(), await freePort()];
  const [installed, shop] = [join(folder, "installed"), join(folder, "shop")];
  lendGatehouse(installed);
  await sh(installed, create.replace("npm start", ""));
  lendGatehouse(shop);
  await sh(shop, addModels);
  const server = await startProgram(shop, "npx --no gatehouse serve", port, { PORT: port });
  await runCurlBlocks(guide, server);
});

test("the library's guide has no file that is not run here", () => {
  const source = readFileSync(import.meta.filename, "utf8");
  for (const name of Object.keys(filesOf(LIBRARY))) expect(source).toContain(`"node ${name}"`);
});

test.each(["node server.js", "node fastify.js", "node http.js"])(
  "%s answers the guide's curl lines",
  async (command) => runCurlBlocks(LIBRARY, await (await follow(LIBRARY)).start(command)),
);

test("the link makes the first admin, a command sees them, and SIGTERM ends the server cleanly", async () => {
  const project = await follow(LIBRARY);
  const server = await project.start("exec node server.js");
  await expect.poll(server.output, PATIENTLY).toContain("/auth/setup#token=");
  const [, token] = /#token=(\S+)/.exec(server.output());
  const account = { token, username: "root", password: PASSWORD };
  expect((await server.post("/auth/api/v1/auth/setup", account)).body.user.roles).toContain(
    "admin",
  );
  expect(await project.run("npx --no gatehouse users list")).toContain("root");
  expect(await server.stop("SIGTERM")).toEqual([0, null]);
});

test("server code manages a user", async () => {
  expect(await (await follow(LIBRARY)).run("node users.js")).toContain("{ plan: 'pro' }");
});

test("the host's variables are read, unless the settings blank them", async () => {
  const { folder, run } = await follow(LIBRARY);
  const files = () =>
    ["data/gatehouse.db", "host.db"].map((file) => existsSync(join(folder, file)));
  await run("node apart.js", { DATABASE_URL: "sqlite:host.db", JWT_SECRET: "too short" });
  expect(files()).toEqual([true, false]);
  await run("node users.js", { DATABASE_URL: "sqlite:host.db" });
  expect(files()).toEqual([true, true]);
});

test("the library takes the config file that the commands read", async () => {
  const server = await (await follow(LIBRARY, HOOKS)).start("node configured.js");
  await runCurlBlocks(HOOKS, { url: `${server.url}/auth` });
});

test("at the root, the host keeps its home page", async () => {
  const server = await (await follow(LIBRARY)).start("node root.js");
  expect((await server.get("/")).text).toBe("My home page");
  expect(await (await under(server, "").signUp("ann")).access()).toBe("ok");
});

test("two instances keep their users apart", async () => {
  const server = await (await follow(LIBRARY)).start("node two.js");
  const ann = await under(server, "/auth").signUp("ann");
  expect([
    await ann.access(),
    (await server.as(ann.token).get("/staff/protected")).code,
    (await under(server, "/staff").login("ann")).code,
  ]).toEqual(["ok", "token_invalid", "invalid_credentials"]);
});

test("the hooks refuse, add claims and hear events as their guide says", async () => {
  const server = await (await follow(HOOKS)).start("npx --no gatehouse serve");
  await runCurlBlocks(HOOKS, server);
  expect(decodeJwt((await accountsAt(server).signIn("ann@example.com")).token)).toMatchObject({
    can_export: false,
    email: "ann@example.com",
    email_verified: false,
    metadata: { plan: "trial" },
  });
  await expect.poll(server.output, PATIENTLY).toContain("Welcome, ann@example.com");
});

test("every type of event is documented", () => {
  const page = readFileSync(HOOKS, "utf8");
  expect(Object.keys(AUDIT_EVENTS).filter((type) => !page.includes(`\`${type}\``))).toEqual([]);
});

test("the module's routes, quota, event and job work as its guide says", async () => {
  const project = await follow(MODULES);
  const server = await project.start("USER_QUOTA=3KB npx --no gatehouse serve");
  await runCurlBlocks(MODULES, server);
  const [ann, bob] = [
    await accountsAt(server).signIn("ann"),
    await accountsAt(server).signUp("bob"),
  ];
  expect(await project.run("node --import tsx client.ts", { TOKEN: ann.token })).toContain(
    "Buy milk",
  );
  expect((await bob.delete("/api/v1/notes/1")).code).toBe("not_found");

  const add = (note) => bob.post("/api/v1/notes", note);
  const titles = async (path) =>
    (await bob.get(`/api/v1/${path}`)).body.data.map(({ title }) => title);
  await add({ title: "Kept", expires_at: "9000-01-01T00:00:00Z" });
  expect(await titles("shared-notes")).toEqual(["Buy milk"]);
  await project.run("npx --no gatehouse users disable ann");
  await expect.poll(() => titles("shared-notes"), PATIENTLY).toEqual([]);

  expect((await add({ title: "Expired", expires_at: "2000-01-01T00:00:00Z" })).status).toBe(201);
  await expect.poll(() => titles("notes"), PATIENTLY).toEqual(["Kept"]);
  const [second, third] = [await add({ title: "Second" }), await add({ title: "Third" })];
  expect((await bob.delete(`/api/v1/notes/${second.body.id}`)).status).toBe(204);
  expect(third.code).toBe("quota_exceeded");
});
