import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { allModules, CAPABILITIES } from "../composition.ts";
import { readConfig } from "../config.ts";
import { operationsOf } from "../http/operations.ts";
import { protectedProcedure, router, z } from "../index.ts";
import { SettingsReader } from "../settings/reader.ts";
import { startApp } from "../testing/app.ts";
import { startWorld } from "../testing/world.ts";

// What holds for each of Gatehouse's own modules.

test("only the procedures that a module lists as public answer without a token", async () => {
  const { app } = await startWorld();
  const on = (await app.get("/api/v1/site")).body.modules;
  for (const [module, { router, publicProcedures = [] }] of CAPABILITIES) {
    expect(on, "its kit turns it on").toHaveProperty(module);
    const open = [];
    for (const { name, procedure } of router ? operationsOf(router) : []) {
      const path = `/trpc/${module}.${name}`;
      const { body } = await (procedure._def.type === "query" ? app.get(path) : app.post(path, {}));
      if (body.error?.data?.reason !== "token_missing") open.push(name);
    }
    expect(open.sort(), module).toEqual(publicProcedures.toSorted());
  }
});

test("an app keeps a module of its own that has the name of one of Gatehouse's", async () => {
  const own = router({ mine: protectedProcedure.output(z.string()).query(() => "the app's") });
  const modules = Object.fromEntries(CAPABILITIES.map(([name]) => [name, { router: own }]));
  const app = await startApp({}, { extensions: { modules } });
  const ann = await app.signUp("ann");
  for (const [name] of CAPABILITIES)
    expect((await ann.get(`/trpc/${name}.mine`)).body.result.data).toBe("the app's");
  const { features, modules: on } = (await app.get("/api/v1/site")).body;
  expect([features, on]).toEqual([Object.keys(modules), {}]);
});

test("every setting is documented, a module's too", () => {
  const reader = new SettingsReader({});
  readConfig(reader, { modules: allModules() });
  const [page, example] = ["docs/settings.md", ".env.example"].map((path) =>
    readFileSync(path, "utf8"),
  );
  const isDocumented = (name) => page.includes(`\`${name}\``) && example.includes(`${name}=`);
  expect([...reader.names].filter((name) => !isDocumented(name))).toEqual([]);
});
