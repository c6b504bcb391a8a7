import { expect, test } from "vitest";
import { MINUTE } from "../../runtime/clock.ts";
import { testAccess } from "../../testing/access.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD } from "../../testing/client.ts";

const TASKS = "/api/v1/tasks";

testAccess("tasks", async ({ owner }) => (await owner.post(TASKS, { title: "Mine" })).body, [
  ["GET /tasks", 401, 200, 200, 200],
  ["POST /tasks", 401, 201, 201, 201, { title: "New" }],
  ["GET /tasks/:id", 401, 200, 404, 404],
  ["PATCH /tasks/:id", 401, 200, 404, 404, { done: true }],
  ["DELETE /tasks/:id", 401, 204, 404, 404],
]);

test("the owner comes from the token, and nobody else sees the task", async () => {
  const app = await startApp();
  const [ann, root] = [await app.signUp("ann"), await app.signUpAdmin()];
  const { body: task } = await ann.post(TASKS, { title: "Secret", user_id: root.id });
  expect(task).toMatchObject({ title: "Secret", description: "", done: false, user_id: ann.id });
  expect((await ann.patch(`${TASKS}/${task.id}`, { user_id: root.id })).body.user_id).toBe(ann.id);

  expect((await root.get(`${TASKS}?search=secret&user_id=${ann.id}`)).body).toMatchObject({
    data: [],
    total: 0,
  });
  const [hidden, missing] = [await root.get(`${TASKS}/${task.id}`), await root.get(`${TASKS}/999`)];
  expect(hidden.body.error).toBe(missing.body.error);
});

test("a change keeps what was not sent, stores '' and false, and is searchable", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const { body: task } = await ann.post(TASKS, { title: "Old", description: "Kept", done: true });
  const change = async (changes) => (await ann.patch(`${TASKS}/${task.id}`, changes)).body;
  const total = async (query) => (await ann.get(`${TASKS}?${query}`)).body.total;

  app.clock.advance(MINUTE);
  const renamed = await change({ title: "New" });
  expect(renamed).toEqual({
    ...task,
    title: "New",
    updated_at: expect.not.stringContaining(task.updated_at),
  });
  expect((await ann.get(`${TASKS}/${task.id}`)).body).toEqual(renamed);
  expect([
    await total("search=old"),
    await total("search=new"),
    await total("search=kept"),
    await total("done=false"),
  ]).toEqual([0, 1, 1, 0]);

  expect(await change({ description: "", done: false })).toMatchObject({
    title: "New",
    description: "",
    done: false,
  });
  expect([await total("done=false"), await total("done=true")]).toEqual([1, 0]);
});

test("text is stored whole up to its limit, and refused by name past it", async () => {
  const ann = await (await startApp()).signUp("ann");
  const { body } = await ann.post(TASKS, { title: "😀".repeat(255) });
  expect((await ann.get(`${TASKS}/${body.id}`)).body.title).toBe("😀".repeat(255));
  for (const title of ["😀".repeat(256), "a\0b", " ", null]) {
    expect(await ann.post(TASKS, { title })).toMatchObject({
      status: 400,
      body: { fields: { title: expect.any(String) } },
    });
  }
});

test("FEATURES removes the routes and their docs, and keeps the data", async () => {
  const app = await startApp();
  const { token } = await app.signUp("ann");
  await app.as(token).post(TASKS, { title: "Kept" });

  const without = (await startApp({ ...app.env, FEATURES: "none" })).as(token);
  expect([
    (await without.get(TASKS)).status,
    (await without.get("/trpc/tasks.list")).status,
  ]).toEqual([404, 404]);
  expect((await without.get("/openapi.json")).text).not.toMatch(/task/i);
  expect((await without.get("/api/v1/site")).body.features).toEqual([]);

  const again = await startApp({ ...app.env, FEATURES: "Tasks" });
  expect((await again.as(token).get(TASKS)).body.data).toMatchObject([{ title: "Kept" }]);
  await expect(startApp({ FEATURES: "taks" })).rejects.toThrow(
    /^FEATURES must be none, or any of: .*tasks/,
  );
});

test("deleting an account deletes its tasks", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  await ann.post(TASKS, { title: "Gone" });
  expect((await ann.delete("/api/v1/users/me", { password: PASSWORD })).status).toBe(204);
  expect(await app.db.selectFrom("tasks").selectAll().execute()).toEqual([]);
});

test("even the smallest tasks use up the quota, and deleting one makes room", async () => {
  const ann = await (await startApp({ USER_QUOTA: "3KB" })).signUp("ann");
  const add = async () => (await ann.post(TASKS, { title: "T" })).body;
  const [first, , third] = [await add(), await add(), await add()];
  expect(third.code).toBe("quota_exceeded");
  await ann.delete(`${TASKS}/${first.id}`);
  expect(await add()).toMatchObject({ title: "T" });
});

test.each([
  [{ PUBLIC_URL: "https://auth.example.com" }, 1],
  [{ PUBLIC_URL: "https://auth.example.com", FEATURES: "all" }, 0],
  [{ PUBLIC_URL: "http://localhost:8080" }, 0],
])("with %o, the start warns of the samples %i times", async (settings, count) => {
  const { logged } = await startApp({ ...settings, LOG_LEVEL: "warn" });
  expect(logged.filter((line) => line.includes("FEATURES is unset"))).toHaveLength(count);
});
