import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { endpointsOf } from "../http/operations.ts";
import { startApp } from "./app.ts";
import { operations } from "./transports.ts";

/** Checks a reply against the OpenAPI document: its status, its error code and its body. */
export function expectDocumented(document, route: string, reply) {
  const [method, url] = route.split(" ");
  const { responses } = document.paths[url.replace(/:(\w+)/g, "{$1}")][method.toLowerCase()];
  expect(Object.keys(responses), route).toContain(String(reply.status));
  const schema = responses[reply.status].content?.["application/json"]?.schema;
  if (!schema) return;
  const ajv = new Ajv2020({ strict: false, validateFormats: false, validateSchema: false });
  ajv.validate({ ...schema, components: document.components }, reply.body);
  expect(ajv.errors, route).toBeNull();
}

export function routesOf(belongs: (procedureName: string) => boolean) {
  const endpoints = operations.filter(({ name }) => belongs(name)).flatMap(endpointsOf);
  return endpoints.map(({ method, url }) => `${method} ${url}`);
}

/**
 * Tries each of a feature's routes signed out, as the owner, as another user and as an admin. A row
 * is a route, those four statuses, and the body or a function that makes it. Before each call,
 * `create` makes a new row and returns the path's parameters. `PATCH` is tried as `PUT` too.
 */
export function testAccess(feature: string, create, table) {
  const rows = table.flatMap(([route, ...rest]) =>
    [...new Set([route, route.replace("PATCH", "PUT")])].map((each) => [
      each.replace(" ", " /api/v1"),
      ...rest,
    ]),
  );

  test("the access table has every route", () => {
    expect(rows.map(([route]) => route).sort()).toEqual(
      routesOf((name) => name.startsWith(`${feature}.`)).sort(),
    );
  });

  test("each route admits only those whom the access table says", async () => {
    const app = await startApp({ RATE_LIMIT: "off" });
    const [owner, other, admin] = [
      await app.signUp("owner"),
      await app.signUp("other"),
      await app.signUpAdmin(),
    ];
    const document = (await app.get("/openapi.json")).body;

    for (const [route, signedOut, asOwner, asOther, asAdmin, body] of rows) {
      const [method, pattern] = route.split(" ");
      const statuses = [];
      for (const caller of [app, owner, other, admin]) {
        const ids = await create({ owner, admin, route });
        const path = pattern.replace(/:(\w+)/g, (_, name) => ids[name]);
        const reply = await caller[method.toLowerCase()](
          path,
          typeof body === "function" ? body(ids) : body,
        );
        expectDocumented(document, route, reply);
        statuses.push(reply.status);
      }
      expect([route, ...statuses]).toEqual([route, signedOut, asOwner, asOther, asAdmin]);
    }
  });
}
