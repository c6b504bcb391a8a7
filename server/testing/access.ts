import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { FEATURES } from "../features/list.ts";
import { endpointsOf } from "../http/operations.ts";
import { expectAccess, expectEveryRoute, settingsFor } from "./access-table.ts";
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

/** The `testAccess` of `gatehouse/testing`, which here also holds each reply to the OpenAPI document. */
export function testAccess(feature: string, create, table) {
  test("the access table has every route", () => expectEveryRoute(FEATURES[feature], table));

  test("each route admits only those whom the access table says", async () => {
    const app = await startApp(settingsFor(FEATURES[feature]));
    const document = (await app.get("/openapi.json")).body;
    await expectAccess(app, FEATURES[feature], create, table, (route, reply) =>
      expectDocumented(document, route, reply),
    );
  });
}
