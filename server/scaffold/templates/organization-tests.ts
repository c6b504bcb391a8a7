import type { NewModel } from "../model.ts";
import { code } from "./code.ts";

/** What follows the access table, for a model whose rows belong to an organisation. */
export function organizationTests({ one, many, parents }: NewModel): string {
  const makeInput = `${one.camel}Input`;
  return code`async function start() {
  const app = await startApp({ ORGANIZATIONS: "true" });
  const owner = await app.foundOrganization(await app.signUp("ann"));
  return { app, owner, admin: await app.signUpAdmin() };
}

test("${many.words} are stored, changed, listed and deleted, by any member", async () => {
  const people = await start();
  const { app, owner } = people;
  const colleague = await app.joinOrganization(await app.signUp("bob"), owner.organizationId);
  const outsider = await app.foundOrganization(await app.signUp("eve"));
  const [input, changes] = [await ${makeInput}(people), await ${makeInput}(people)];
  const path = \`\${PATH}/\${(await owner.post(PATH, input)).body.id}\`;
  expect((await colleague.get(path)).body).toMatchObject(input);

  await colleague.patch(path, { ...changes, organization_id: outsider.organizationId });
  expect((await owner.get(PATH)).body).toMatchObject({ total: 1, data: [changes] });
  expect((await outsider.get(PATH)).body.total).toBe(0);
  ${parents.map(({ one, key }) => `expect((await owner.get(\`\${path}?include=${one.snake}\`)).body.${one.snake}.id).toBe(changes.${key});\n`)}
  await colleague.delete(path);
  expect((await owner.get(path)).status).toBe(404);
});

test("${many.words} outlast their author, and go with their organisation", async () => {
  const { app, owner, admin } = await start();
  const author = await app.joinOrganization(await app.signUp("bob"), owner.organizationId);
  await add${one.pascal}({ owner: author, admin });
  expect((await admin.delete(\`/api/v1/users/\${author.id}\`)).status).toBe(204);
  expect((await owner.get(PATH)).body.total).toBe(1);

  await admin.delete(\`/api/v1/admin/organizations/\${owner.organizationId}\`);
  expect(await app.db.selectFrom("${many.snake}").select("id").execute()).toEqual([]);
});

test("${many.words} count against their organisation's quota", async () => {
  const people = await start();
  const { input } = await rowAndInput(people);
  const owner = (await startApp({ ...people.app.env, USER_QUOTA: "1KB" })).as(people.owner.token);
  expect((await owner.post(PATH, input)).body.code).toBe("quota_exceeded");
});
`;
}
