import { expect, test } from "vitest";
import { testAccess } from "../../testing/access.ts";
import { startApp } from "../../testing/app.ts";

const PROJECTS = "/api/v1/projects";

testAccess("projects", async ({ admin }) => (await admin.post(PROJECTS, { name: "Ours" })).body, [
  ["GET /projects", 401, 200, 200, 200],
  ["POST /projects", 401, 403, 403, 201, { name: "New" }],
  ["GET /projects/:id", 401, 200, 200, 200],
  ["PATCH /projects/:id", 401, 403, 403, 200, { status: "done" }],
  ["DELETE /projects/:id", 401, 403, 403, 204],
]);

test("projects start as planned, filter by status and sort by name in any case", async () => {
  const root = await (await startApp()).signUpAdmin();
  for (const project of [{ name: "beta" }, { name: "Gamma" }, { name: "alpha", status: "done" }])
    await root.post(PROJECTS, project);
  const names = async (query) =>
    (await root.get(`${PROJECTS}?${query}`)).body.data.map(({ name }) => name);

  expect(await names("status=planned")).toEqual(["Gamma", "beta"]);
  expect(await names("sort=name")).toEqual(["alpha", "beta", "Gamma"]);
  expect((await root.get(`${PROJECTS}?status=lost`)).body.fields).toHaveProperty("status");
});
