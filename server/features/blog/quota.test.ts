import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";

const POSTS = "/api/v1/posts";
const KB = 1024;
const postOf = (bytes: number) => ({ title: "T", content: "x".repeat(bytes) });
const outcome = ({ status, body }) => body?.code ?? status;

test("by default, a loop of the largest posts stops at 10 MB", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const largest = { title: "T", content: "😀".repeat(100_000) };
  const replies = [];
  for (let count = 0; count < 26; count++) replies.push(await ann.post(POSTS, largest));
  expect(replies.map(outcome)).toEqual([...Array(25).fill(201), "quota_exceeded"]);
  expect(replies.at(-1).body.error).toMatch(/10 MB for posts/);
});

test("parallel writes and edits, on two nodes, cannot pass the quota together", async () => {
  const app = await startApp({ USER_QUOTA: "100KB" });
  const ann = await app.signUp("ann");
  const nodes = [ann, (await startApp(app.env)).as(ann.token)];
  const race = async (count, send) =>
    (await Promise.all(Array.from({ length: count }, (_, at) => send(nodes[at % 2], at))))
      .map(outcome)
      .sort();

  const ids = [];
  for (let count = 0; count < 6; count++) ids.push((await ann.post(POSTS, postOf(0))).body.id);
  expect(await race(6, (node, at) => node.patch(`${POSTS}/${ids[at]}`, postOf(20 * KB)))).toEqual([
    ...[200, 200],
    ...Array(4).fill("quota_exceeded"),
  ]);
  const comment = { content: "x".repeat(9 * KB) };
  expect(await race(16, (node) => node.post(`${POSTS}/${ids[0]}/comments`, comment))).toEqual([
    ...Array(10).fill(201),
    ...Array(6).fill("quota_exceeded"),
  ]);
});

test("a user who is over the quota can read, shorten and delete, and purging makes room", async () => {
  const before = await startApp({ USER_QUOTA: "off" });
  const { token, post } = await before.signUp("ann");
  const url = `${POSTS}/${(await post(POSTS, postOf(90 * KB))).body.id}`;
  const ann = (await startApp({ ...before.env, USER_QUOTA: "20KB" })).as(token);

  const steps = [
    [() => ann.get(url), 200],
    [() => ann.post(`${url}/publish`), 200],
    [() => ann.patch(url, postOf(50 * KB)), 200],
    [() => ann.patch(url, postOf(50 * KB + 1)), "quota_exceeded"],
    [() => ann.post(`${url}/purge`), "conflict"],
    [() => ann.delete(url), 204],
    [() => ann.post(POSTS, postOf(0)), "quota_exceeded"],
    [() => ann.post(`${url}/purge`), 204],
    [() => ann.post(POSTS, postOf(0)), 201],
  ];
  for (const [send, expected] of steps) expect(outcome(await send()), String(send)).toBe(expected);
});

test("the quota is each user's own, an admin has none, and nobody purges another's post", async () => {
  const app = await startApp({ USER_QUOTA: "20KB" });
  const [ann, bob, root] = [
    await app.signUp("ann"),
    await app.signUp("bob"),
    await app.signUpAdmin(),
  ];
  const url = `${POSTS}/${(await ann.post(POSTS, postOf(10 * KB))).body.id}`;
  expect(outcome(await bob.post(POSTS, postOf(10 * KB)))).toBe(201);
  expect(outcome(await root.post(POSTS, postOf(90 * KB)))).toBe(201);
  await ann.delete(url);
  expect(outcome(await bob.post(`${url}/purge`))).toBe("not_found");
});
