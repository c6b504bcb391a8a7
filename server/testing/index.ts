// The package's `gatehouse/testing`, for an app's own tests under Vitest.
import { expect, test } from "vitest";
import type { Extensions } from "../composition.ts";
import { operationsOf } from "../http/operations.ts";
import type { Module } from "../module.ts";
import {
  type AccessRow,
  type CreateRow,
  expectAccess,
  expectEveryRoute,
  settingsFor,
} from "./access-table.ts";
import { startApp, type TestApp } from "./app.ts";

export { PASSWORD } from "./client.ts";
export type { AccessRow, CreateRow, TestApp };

export interface TestKit {
  /** Starts the app on a free port and an empty database, and stops it when the test ends. */
  startApp(settings?: Record<string, string>): Promise<TestApp>;
  /** Declares the tests that hold each of a module's routes to its row of the table. */
  testAccess(module: string, create: CreateRow, table: AccessRow[]): void;
  /** Declares a test that only the modules' `publicProcedures` answer without a token. */
  testPublicProcedures(): void;
}

/** Give it the default export of gatehouse.config.ts. */
export function testKit(extensions: Extensions): TestKit {
  const start: TestKit["startApp"] = (settings) => startApp(settings, { extensions });
  return {
    startApp: start,
    testAccess(name, create, table) {
      const module = extensions.modules?.[name];
      test("the access table has every route", () => expectEveryRoute(module, table));
      test("each route admits only those whom the access table says", async () =>
        expectAccess(await start(settingsFor(module)), module, create, table));
    },
    testPublicProcedures: () =>
      test("only the procedures listed as public answer without a token", async () => {
        const app = await start({ RATE_LIMIT: "off" });
        for (const [name, module] of Object.entries(extensions.modules ?? {})) {
          const listed = module.publicProcedures?.toSorted() ?? [];
          expect(await openProcedures(app, name, module), name).toEqual(listed);
        }
      }),
  };
}

async function openProcedures(app: TestApp, module: string, { router }: Module): Promise<string[]> {
  const open: string[] = [];
  for (const { name, procedure } of router ? operationsOf(router) : []) {
    const path = `/trpc/${module}.${name}`;
    const { body } = await (procedure._def.type === "query" ? app.get(path) : app.post(path, {}));
    if (body.error?.data?.reason !== "token_missing") open.push(name);
  }
  return open.sort();
}
