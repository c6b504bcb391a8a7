import { type KnownModel, type NewModel, scopeOf } from "../model.ts";
import { code, withImports } from "./code.ts";
import { organizationTests } from "./organization-tests.ts";

/** Makes rows through the API, parents first, for both kinds of test. */
export function samplesFile({ one, many, fields, parents, access, layout }: NewModel): string {
  // Only an admin can write this model, so its parents must be ones that the admin can read.
  const people = access === "admin" ? "{ ...people, owner: people.admin }" : "people";
  return withImports(
    layout,
    {
      "node:crypto": "randomInt, randomUUID",
      ...Object.fromEntries(
        parents.map((parent) => [`./${parent.many.kebab}.ts`, `add${parent.name}`]),
      ),
    },
    code`
export async function ${one.camel}Input(${parents.length > 0 ? "people" : "_people"}) {
  return {
    ${fields.map(({ name, sample }) => `${name}: ${sample},\n`)}${parents.map(({ key, name }) => `${key}: (await add${name}(${people})).id,\n`)}};
}

export async function add${one.pascal}(people) {
  const input = await ${one.camel}Input(people);
  return (await people.${access === "admin" ? "admin" : "owner"}.post("/api/v1/${many.kebab}", input)).body;
}
`,
  );
}

const CALLERS = ["nobody", "owner", "other", "admin"] as const;

/** The rows of the access table: each route, and its status for each of the four callers. */
function accessRows(model: NewModel): string[] {
  const author = model.access === "admin" ? "admin" : "owner";
  type Caller = (typeof CALLERS)[number];
  const canRead = (each: KnownModel, caller: Caller): boolean =>
    each.readers === "anyone" || (scopeOf(each) ? caller === author : caller !== "nobody");

  const reading = (needed: KnownModel[]) => (caller: Caller) => {
    if (caller === "nobody" && model.readers !== "anyone") return 401;
    return needed.every((each) => canRead(each, caller)) ? 200 : 404;
  };
  const creating = (caller: Caller): number => {
    if (caller === "nobody") return 401;
    if (author === "admin" && caller !== author) return 403;
    return model.parents.every((parent) => canRead(parent, caller)) ? 201 : 404;
  };
  const changing = (success: number) => (caller: Caller) => {
    if (caller === "nobody") return 401;
    if (caller === author) return success;
    return canRead(model, caller) ? 403 : 404;
  };
  // The admin has no organisation token.
  const guarded = (status: (caller: Caller) => number) => (caller: Caller) =>
    model.access === "organization" && caller === "admin" ? 403 : status(caller);
  const row = (route: string, status: (caller: Caller) => number, body = ""): string =>
    `["${route}", ${CALLERS.map(guarded(status)).join(", ")}${body && `, ${body}`}],\n`;

  const [path, input] = [`/${model.many.kebab}`, "({ input }) => input"];
  return [
    row(`GET ${path}`, reading([])),
    row(`POST ${path}`, creating, input),
    row(`GET ${path}/:id`, reading([model])),
    row(`PATCH ${path}/:id`, changing(200), "{}"),
    row(`DELETE ${path}/:id`, changing(204)),
    ...model.parents.flatMap((parent) => {
      const nested = `/${parent.many.kebab}/:${parent.key}${path}`;
      return [row(`GET ${nested}`, reading([parent])), row(`POST ${nested}`, creating, input)];
    }),
  ];
}

export function apiTestFile(model: NewModel): string {
  const { one, many } = model;
  const makeInput = `${one.camel}Input`;
  const inOrganization = model.access === "organization";
  const callers = inOrganization
    ? "a member, a member of another organisation, and an admin with no organisation token"
    : "the owner, another user and an admin";
  return code`import { expect, test } from "vitest";
import { testAccess } from "../../testing/${model.layout === "app" ? "app" : "access"}.ts";
import { startApp } from "../../testing/app.ts";
import { add${one.pascal}, ${makeInput} } from "../../testing/samples/${many.kebab}.ts";

const PATH = "/api/v1/${many.kebab}";

const rowAndInput = async (people) => ({ ...(await add${one.pascal}(people)), input: await ${makeInput}(people) });

// Signed out, ${callers}.
testAccess("${many.camel}", rowAndInput, [
${accessRows(model)}]);

${inOrganization ? organizationTests(model) : usualTests(model)}`;
}

function usualTests(model: NewModel): string {
  const { one, many, parents } = model;
  const makeInput = `${one.camel}Input`;
  return code`test("${many.words} are stored, changed, listed and deleted", async () => {
  const admin = await (await startApp()).signUpAdmin();
  const people = { owner: admin, admin };
  const [input, changes] = [await ${makeInput}(people), await ${makeInput}(people)];
  const path = \`\${PATH}/\${(await admin.post(PATH, input)).body.id}\`;
  expect((await admin.get(path)).body).toMatchObject(input);

  await admin.patch(path, changes);
  expect((await admin.get(PATH)).body).toMatchObject({ total: 1, data: [changes] });
  ${parents.map(({ one, key }) => `expect((await admin.get(\`\${path}?include=${one.snake}\`)).body.${one.snake}.id).toBe(changes.${key});\n`)}
  await admin.delete(path);
  expect((await admin.get(path)).status).toBe(404);
});
${
  model.hasQuota &&
  `
test("${many.words} count against their owner's quota", async () => {
  const app = await startApp();
  const people = { owner: await app.signUp("ann"), admin: await app.signUpAdmin() };
  const { input } = await rowAndInput(people);
  const owner = (await startApp({ ...app.env, USER_QUOTA: "1KB" })).as(people.owner.token);
  expect((await owner.post(PATH, input)).body.code).toBe("quota_exceeded");
});
`
}`;
}

export function browserTestFile({ one, many, fields, parents, access, layout }: NewModel): string {
  const inOrganization = access === "organization";
  const typed = fields
    .filter((field) => field.typed)
    .map((field) => `"${field.label}": "${field.typed}"`);
  return withImports(
    layout,
    {
      ...Object.fromEntries(
        parents.map((parent) => [
          `../../server/testing/samples/${parent.many.kebab}.ts`,
          `add${parent.name}`,
        ]),
      ),
      "../../server/testing/organizations.ts": "foundOrganization",
      "../support/fixtures.ts":
        "button, dialog, expect, expectAccessible, fill, openAs, pickFirst, test",
    },
    code`
${inOrganization && 'test.use({ settings: { ORGANIZATIONS: "true" } });\n\n'}test("adds one ${one.words} on its page", async ({ page, server }) => {
  const admin = await server.signUpAdmin();
  ${inOrganization && `${parents.length > 0 ? "const owner = " : ""}await foundOrganization(admin);\n`}${parents.map(({ name }) => `await add${name}({ ${inOrganization ? "owner" : "owner: admin"}, admin });\n`)}await openAs(page, admin.user.username, "/${many.kebab}");

  await button(page, "New ${one.words}").click();
  const drawer = dialog(page, "New ${one.words}");
  await expect(drawer.locator("input, textarea").first()).toBeFocused();
  ${typed.length > 0 && `await fill(drawer, { ${typed.join(", ")} });\n`}${parents.map((parent) => `await pickFirst(drawer, "${parent.one.title}");\n`)}await button(drawer, "Save").click();

  await expect(drawer).toBeHidden();
  await expect(page.getByRole("row")).toHaveCount(2);
  await expectAccessible(page);
});
`,
  );
}
