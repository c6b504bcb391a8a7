import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import {
  createTable,
  GatehouseError,
  protectedProcedure,
  recordColumns,
  recordsOf,
  references,
  router,
  string,
  z,
} from "./index.ts";
import { packageRoot } from "./runtime/package-root.ts";
import { startApp } from "./testing/app.ts";
import { PASSWORD } from "./testing/client.ts";
import { startHost } from "./testing/host.ts";
import { runCli } from "./testing/process.ts";
import { startServer } from "./testing/server.ts";
import { freshStorage } from "./testing/storage.ts";

const TOO_DULL = { code: "too_dull", status: 422, message: "Think of something better." };
const rows = recordsOf("tasks", { noun: "task", text: ["words"] });

/** It has a sample's name, and a table of that name with other columns. */
const tasks = {
  migrations: [
    [createTable("tasks", { ...recordColumns, user_id: references("users"), words: string(99) })],
  ],
  router: router({
    add: protectedProcedure
      .meta({ rest: { method: "POST", path: "/tasks", status: 201 }, errors: [TOO_DULL] })
      .input(z.object({ words: z.string() }))
      .output(z.object({ words: z.string(), user_id: z.int() }))
      .mutation(({ ctx, input }) => {
        if (input.words === "work") throw new GatehouseError(TOO_DULL);
        return rows.create(ctx, { ...input, user_id: ctx.user.id });
      }),
  }),
};

const tablesOf = async ({ db }) => (await db.introspection.getTables()).map(({ name }) => name);

test("a module brings its tables, its guarded routes and its own errors, over REST, tRPC and OpenAPI", async () => {
  const app = await startHost({ modules: { tasks }, settings: { FEATURES: "none" } });
  const ann = await app.signUp("ann");
  expect((await ann.post("/api/v1/tasks", { words: "rest" })).body).toEqual({
    words: "rest",
    user_id: ann.id,
  });
  expect((await app.post("/api/v1/tasks", { words: "rest" })).code).toBe("token_missing");
  expect(await ann.post("/api/v1/tasks", { words: "work" })).toMatchObject({
    status: 422,
    code: "too_dull",
  });
  const overTrpc = await ann.post("/trpc/tasks.add", { words: "work" });
  expect([overTrpc.status, overTrpc.body.error.data.reason]).toEqual([422, "too_dull"]);
  expect(
    (await app.get("/openapi.json")).body.paths["/api/v1/tasks"].post.responses[422].description,
  ).toContain("too_dull");
});

test("an app with modules has no sample, nor its tables, unless FEATURES names it, whatever commands are run", async () => {
  const app = await startApp({}, { extensions: { modules: {} } });
  for (const command of ["db migrate", "users list", "doctor"])
    expect((await runCli(command.split(" "), app.env)).status).toBe(0);
  expect((await app.get("/api/v1/site")).body.features).toEqual([]);
  expect(await tablesOf(app)).not.toContain("tasks");

  const withBlog = await startHost({
    settings: { ...app.env, PUBLIC_URL: "http://localhost/auth", FEATURES: "blog" },
  });
  expect((await withBlog.get("/api/v1/posts")).status).toBe(200);
  expect(await tablesOf(app)).not.toContain("tasks");
});

test("a module's job runs again after it has failed, until the app closes", async () => {
  let [runs, stop] = [0, undefined];
  function run(_services, signal) {
    stop = signal;
    throw new Error(`run ${++runs}`);
  }
  const jobs = [{ name: "tidy up", pauseMs: 5, run }];
  const app = await startApp({}, { extensions: { modules: { tidy: { jobs } } } });
  await expect.poll(() => runs, { timeout: 30_000 }).toBeGreaterThan(2);
  await app.close();
  expect([
    stop.aborted,
    app.logged.filter((line) => line.includes("Cannot tidy up")).length,
  ]).toEqual([true, 1]);
});

const LIBRARY = JSON.stringify(pathToFileURL(join(packageRoot(), "dist/server/library.js")));
const CONFIG = `
  import { createTable, GatehouseError, id } from ${LIBRARY};
  export default {
    modules: { notes: { migrations: [[createTable("notes", { id })]] } },
    hooks: { beforeSignUp({ username }) { if (username === "eve") throw new GatehouseError("forbidden"); } },
  };`;

test.each([
  ["mine.mjs", ["--config", "mine.mjs"]],
  ["gatehouse.config.mjs", []],
])("the commands take modules and hooks from %s", async (name, flags) => {
  const env = await freshStorage();
  writeFileSync(join(env.DATA_DIR, name), CONFIG);
  expect((await runCli(["db", "migrate", ...flags], env)).stdout).toMatch(
    /core \d+, .*notes 1\.$/m,
  );
  const server = await startServer(env, ...flags);
  const register = async (username) =>
    (await server.post("/api/v1/auth/register", { username, password: PASSWORD })).status;
  expect([await register("eve"), await register("ann")]).toEqual([403, 201]);
  expect((await server.get("/api/v1/site")).body.features).toEqual(["notes"]);
});

test.each([
  [undefined, /There is no file .*app\.mjs/],
  ["export const hooks = {};", /default export of app\.mjs must be an object/],
  ["export default { hook: {} };", /unknown name hook/],
  ["throw new Error('Broken');", /Cannot load app\.mjs: Broken/],
])("a config file with %j stops the start, and says why", async (content, message) => {
  const env = await freshStorage();
  if (content) writeFileSync(join(env.DATA_DIR, "app.mjs"), content);
  const { status, stderr } = await runCli(["serve", "--config", "app.mjs"], { ...env, PORT: "0" });
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("two config files stop the start, since one would go unread", async () => {
  const env = await freshStorage();
  for (const ending of ["mjs", "ts"])
    writeFileSync(join(env.DATA_DIR, `gatehouse.config.${ending}`), "export default {};");
  const { status, stderr } = await runCli(["db", "migrate"], env);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/config\.mjs and .*config\.ts/)]);
});
