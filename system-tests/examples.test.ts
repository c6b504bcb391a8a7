import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "@playwright/test";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { findBrowser } from "../e2e/support/browser.ts";
import { freePort } from "../server/runtime/free-port.ts";
import { accountsAt, createClient, PASSWORD, times } from "../server/testing/client.ts";
import { scratchFolder } from "../server/testing/storage.ts";
import { filesOf } from "./support/pages.ts";
import { startProgram } from "./support/programs.ts";
import { expectToCompile, lend, writeFiles } from "./support/projects.ts";
import { sh } from "./support/shell.ts";
import { tarballs } from "./support/tarballs.ts";

const SLOW = { timeout: 300_000 };
const EXAMPLES = readdirSync("examples");
const WITHOUT_SIGN_IN = "system-tests/fixtures/examples-without-sign-in";

describe.each(EXAMPLES)("%s", (name) => {
  test("adds or changes at most 25 lines of the same app without sign-in", async () => {
    const [before, after] = [join(WITHOUT_SIGN_IN, name), join("examples", name)];
    // Or auth code could be hidden from the count by putting it on both sides.
    const traces =
      "auth|gatehouse|sign.?(in|out|up|ed)|token|user|account|claims|verif|guard|session";
    expect(await sh(".", `grep -rEi '${traces}' ${before} || true`)).toBe("");

    const notCode = "README.md package*.json .* node_modules vendor dist data".split(" ");
    const skipped = notCode.map((pattern) => `-x '${pattern}'`).join(" ");
    const diff = await sh(".", `diff -rNw ${skipped} ${before} ${after} || true`);
    const lines = diff.split("\n").filter((line) => /^>\s*(?!\/\/)\S/.test(line));
    expect(lines.length, lines.join("\n")).toBeLessThanOrEqual(25);
    expect(readFileSync(join(after, "README.md"), "utf8")).toContain(`${lines.length} lines`);
  });

  test("takes Gatehouse's packages from files, never from the registry", () => {
    const manifest = JSON.parse(readFileSync(join("examples", name, "package.json"), "utf8"));
    const sources = Object.entries({ ...manifest.dependencies, ...manifest.devDependencies })
      .filter(([dependency]) => dependency.includes("gatehouse"))
      .map(([, source]) => source.slice(0, "file:".length));
    expect(new Set(sources)).toEqual(new Set(["file:"]));
  });
});

/** Signs up through Gatehouse's pages, adds a note, reloads, and is then banned. */
async function useInBrowser(app, gatehouse, admin) {
  const browser = await chromium.launch(await findBrowser());
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  const button = (name) => page.getByRole("button", { name });

  async function addNote(text) {
    await page.getByLabel("New note").fill(text);
    await button("Add").click();
  }

  await page.goto(app.url);
  await button("Sign in").click();
  await page.locator("a[href*='/register']").click();
  await page.locator("[autocomplete=new-password]").fill(PASSWORD);
  await page.locator("[name=email]").fill("ann@example.com");
  await page.locator("[autocomplete=new-password]").press("Enter");
  await button("Sign out ann@example.com").waitFor();
  expect(page.url()).toBe(`${app.url}/`);

  await addNote("Buy milk");
  await page.getByText("Buy milk").waitFor();
  const [request] = await Promise.all([page.waitForRequest("**/api/notes"), page.reload()]);
  await page.getByText("Buy milk").waitFor();
  expect((await app.get("/api/notes")).code).toBe("token_missing");
  expect((await app.as(admin.token).get("/api/notes")).body).toEqual([]);

  const [{ id }] = (await admin.get("/api/v1/users?search=ann@example.com")).body.data;
  const ann = { id, token: request.headers().authorization.replace("Bearer ", "") };
  const others = await times(4, (index) => accountsAt(gatehouse).signUp(`other${index}`));
  const delays = [];
  for (const user of [ann, ...others]) delays.push(await timeBan(app, admin, user));
  console.log(`The API refused after ${delays.join(", ")} ms`);
  // Each ban follows the last refusal at once, so it has just missed a poll: the worst case. A slow
  // poll makes all of them late, while a stall of the machine leaves the median alone.
  expect(delays.sort((a, b) => a - b)[2]).toBeLessThan(1000);

  await addNote("Buy bread");
  await button("Sign in").waitFor();
  expect([await page.getByRole("listitem").count(), errors]).toEqual([0, []]);
}

/** The milliseconds from asking for a ban until the app's API refuses a token that it had accepted. */
async function timeBan(app, admin, { id, token }) {
  const call = () => app.as(token).get("/api/notes");
  expect((await call()).status).toBe(200);
  const start = performance.now();
  expect((await admin.patch(`/api/v1/users/${id}`, { disabled: true })).status).toBe(200);
  while ((await call()).status === 200 && performance.now() - start < 20_000) await sleep(5);
  const delay = Math.round(performance.now() - start);
  expect(await call()).toMatchObject({ status: 401, code: "token_revoked" });
  return delay;
}

describe("installed from the tarballs, outside the checkout", () => {
  let folder = "";
  const copyOf = (name) => join(folder, name);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "gatehouse-examples-"));
    const release = dirname((await tarballs()).gatehouse);
    // The MCP server needs the OAuth module, whose own tests run it.
    for (const name of ["node-library", "react-express"]) {
      cpSync(join("examples", name), copyOf(name), { recursive: true });
      cpSync(release, join(copyOf(name), "vendor"), { recursive: true });
      await sh(copyOf(name), "npm install --ignore-scripts --no-audit --no-fund --prefer-offline");
    }
    // Compiling SQLite takes minutes, and package.test.ts shows that an install does it.
    rmSync(join(copyOf("node-library"), "node_modules/better-sqlite3"), { recursive: true });
    lend(copyOf("node-library"), "better-sqlite3");
  }, 600_000);

  async function makeAdmin(gatehouse, env) {
    const create = "npx --no gatehouse users create --username root --role admin --password-stdin";
    await sh(copyOf("node-library"), `echo ${PASSWORD} | ${create}`, env);
    return accountsAt(gatehouse).signIn("root");
  }

  test("the React app signs up, calls its API, reloads, and obeys a ban", SLOW, async () => {
    const [port, PORT] = [await freePort(), await freePort()];
    const env = { DATA_DIR: scratchFolder(), CORS_ORIGINS: `http://localhost:${PORT}` };
    const serve = `npx --no gatehouse serve --port ${port}`;
    const gatehouse = await startProgram(copyOf("node-library"), serve, port, env);
    const app = await startProgram(copyOf("react-express"), "npm start", PORT, {
      PORT,
      GATEHOUSE_URL: gatehouse.url,
    });
    await useInBrowser(app, gatehouse, await makeAdmin(gatehouse, env));
  });

  test("so does the server that has the library at /auth", SLOW, async () => {
    const PORT = await freePort();
    const app = await startProgram(copyOf("node-library"), "npm start", PORT, { PORT });
    const gatehouse = createClient(`${app.url}/auth`);
    await useInBrowser(app, gatehouse, await makeAdmin(gatehouse));
  });

  test("the library's types compile, and catch mistakes", SLOW, async () => {
    const project = join(copyOf("node-library"), "types");
    writeFiles(project, filesOf("docs/modules.md"));
    cpSync("system-tests/fixtures/library-types.ts", join(project, "library-types.ts"));
    // Not lent, since a link would bring a second copy of @trpc/server's types with it.
    cpSync("node_modules/@trpc/client", join(project, "node_modules/@trpc/client"), {
      recursive: true,
    });
    lend(project, "@types/node");
    await expectToCompile(project, { types: ["node"], allowImportingTsExtensions: true });
  });
});
