import { Validator } from "@seriousme/openapi-schema-validator";
import { expect, test } from "vitest";
import { expectDocumented } from "../../testing/access.ts";
import { startApp } from "../../testing/app.ts";

test("the document is valid OpenAPI 3.1, with a unique id for each operation", async () => {
  const { body: document } = await (await startApp()).get("/openapi.json");
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(validator.version).toBe("3.1");
  const ids = Object.values(document.paths)
    .flatMap(Object.values)
    .map(({ operationId }) => operationId);
  expect(ids).toEqual([...new Set(ids)]);
});

test("it states each route's guard, parameters and body", async () => {
  const { paths } = (await (await startApp()).get("/openapi.json")).body;
  expect(paths["/login"].post.security).toEqual([]);
  const { security, description, parameters, requestBody } = paths["/api/v1/users/{id}"].patch;
  expect([security[0], description]).toEqual([{ bearer: [] }, "Needs the role admin."]);
  expect(parameters).toMatchObject([{ name: "id", in: "path", required: true }]);
  expect(Object.keys(requestBody.content["application/json"].schema.properties)).toEqual(
    expect.arrayContaining(["name", "email", "roles", "disabled"]),
  );
  expect(requestBody.content["application/json"].schema.properties).not.toHaveProperty("id");
});

test("the routes that are no procedures answer as it says", async () => {
  const app = await startApp();
  const document = (await app.get("/openapi.json")).body;
  for (const path of [
    "/health",
    "/ready",
    "/protected",
    "/.well-known/jwks.json",
    "/api/v1/revocations",
  ]) {
    expectDocumented(document, `GET ${path}`, await app.get(path));
  }
});
