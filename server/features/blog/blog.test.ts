import { expect, test } from "vitest";
import { BLOG } from "../../../client/features/blog/paths.ts";
import { testAccess } from "../../testing/access.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD, times } from "../../testing/client.ts";
import { countQueries } from "../../testing/queries.ts";

const POSTS = "/api/v1/posts";

async function publish(author, post) {
  const { body } = await author.post(POSTS, post);
  return (await author.post(`${POSTS}/${body.id}/publish`)).body;
}

async function createPublished({ owner, route }) {
  const { id } = await publish(owner, { title: crypto.randomUUID() });
  const { body: comment } = await owner.post(`${POSTS}/${id}/comments`, { content: "Hi" });
  if (/restore|purge/.test(route)) await owner.delete(`${POSTS}/${id}`);
  return { post_id: id, id: route.includes("comments") ? comment.id : id };
}

testAccess("blog", createPublished, [
  ["GET /posts", 200, 200, 200, 200],
  ["POST /posts", 401, 201, 201, 201, { title: "New" }],
  ["GET /posts/:id", 200, 200, 200, 200],
  ["PATCH /posts/:id", 401, 200, 403, 200, { title: "Changed" }],
  ["POST /posts/:id/publish", 401, 200, 403, 200],
  ["POST /posts/:id/unpublish", 401, 200, 403, 200],
  ["DELETE /posts/:id", 401, 204, 403, 204],
  ["POST /posts/:id/restore", 401, 200, 404, 200],
  ["POST /posts/:id/purge", 401, 204, 404, 204],
  ["GET /posts/:post_id/comments", 200, 200, 200, 200],
  ["POST /posts/:post_id/comments", 401, 201, 201, 201, { content: "Hi" }],
  ["GET /comments/:id", 200, 200, 200, 200],
  ["DELETE /comments/:id", 401, 204, 403, 204],
]);

async function blog() {
  const app = await startApp({ RATE_LIMIT: "off" });
  return {
    app,
    ann: await app.signUp("ann", { email: "ann@example.com" }),
    bob: await app.signUp("bob"),
  };
}

test("a draft and its comments exist only for the author and admins", async () => {
  const { app, ann, bob } = await blog();
  const { body: draft } = await ann.post(POSTS, {
    title: "Secret",
    tags: "hush",
    published: true,
    author_id: bob.id,
  });
  expect(draft).toMatchObject({ published: false, author_id: ann.id });
  const post = `${POSTS}/${draft.id}`;
  const comment = `/api/v1/comments/${(await ann.post(`${post}/comments`, { content: "Note" })).body.id}`;

  for (const [viewer, total, status] of [
    [app, 0, 404],
    [bob, 0, 404],
    [ann, 1, 200],
    [await app.signUpAdmin(), 1, 200],
  ]) {
    for (const query of [
      "",
      "search=secret",
      "tag=hush",
      `author_id=${ann.id}`,
      "published=false",
    ]) {
      expect((await viewer.get(`${POSTS}?${query}`)).body.total).toBe(total);
    }
    for (const path of [post, `${POSTS}/secret`, `${post}/comments`, comment])
      expect((await viewer.get(path)).status).toBe(status);
  }
  const writes = [
    bob.patch(post, {}),
    bob.delete(post),
    bob.post(`${post}/publish`),
    bob.post(`${post}/comments`, { content: "x" }),
    bob.delete(comment),
  ];
  expect((await Promise.all(writes)).map(({ status }) => status)).toEqual(Array(5).fill(404));
  expect((await ann.get(`${post}/comments`)).body.total).toBe(1);
  expect((await bob.get(comment)).body.error).toBe(
    (await bob.get("/api/v1/comments/999")).body.error,
  );
  expect([
    (await bob.get(`${POSTS}?mine=true`)).body.total,
    (await app.get(`${POSTS}?mine=true`)).status,
  ]).toEqual([0, 401]);
});

test("a bad token is refused, not taken for none", async () => {
  const { app } = await blog();
  expect((await app.as("a.b.c").get(POSTS)).code).toBe("token_invalid");
});

test("no public reply holds an email address", async () => {
  const { app, ann } = await blog();
  const { id } = await publish(ann, { title: "Hello" });
  await ann.post(`${POSTS}/${id}/comments`, { content: "First" });
  for (const path of [POSTS, `${POSTS}/${id}`, `${POSTS}/${id}/comments`]) {
    const { text } = await app.get(path);
    expect(text).toContain('"author":{"id":1,"username":"ann","name":null}');
    expect(text).not.toContain("@");
  }
});

test("every title gets a slug of its own, which fetches its post and outlives the title", async () => {
  const { app, ann } = await blog();
  const slugs = [];
  for (const title of ["Привет мир", "你好", "2024", "Café's 50% off!", "???"].flatMap((each) => [
    each,
    each,
  ])) {
    const { id, slug } = await publish(ann, { title });
    await ann.patch(`${POSTS}/${id}`, { title: "Renamed" });
    expect((await app.get(`${POSTS}/${encodeURIComponent(slug)}`)).body.id).toBe(id);
    slugs.push(slug);
  }
  expect(slugs).toEqual(
    ["привет-мир", "你好", "post-2024", "cafes-50-off", "post"].flatMap((slug) => [
      slug,
      `${slug}-2`,
    ]),
  );

  const racing = await times(12, () => publish(ann, { title: "长".repeat(255) }));
  expect(new Set(racing.map(({ slug }) => slug)).size).toBe(12);
  expect((await app.get(`${POSTS}/${racing[0].slug}`)).status).toBe(200);
});

test("tags are a list or text with commas, and match whole, in any case", async () => {
  const { app, ann } = await blog();
  const post = await publish(ann, { title: "A", tags: " Web, go,, web " });
  const other = await publish(ann, { title: "B", tags: ["golang"] });
  expect(post.tags).toEqual(["Web", "go"]);
  expect((await app.get(`${POSTS}?tag=GO`)).body.data).toEqual([post]);
  expect((await ann.patch(`${POSTS}/${post.id}`, { title: "C" })).body.tags).toEqual(["Web", "go"]);
  expect((await ann.patch(`${POSTS}/${post.id}`, { tags: "new" })).body.tags).toEqual(["new"]);
  expect((await ann.patch(`${POSTS}/${post.id}`, { tags: "" })).body.tags).toEqual([]);
  expect((await app.get(`${POSTS}/${other.id}`)).body.tags).toEqual(["golang"]);
});

test("a list filters by author and by state, and leaves deleted posts out", async () => {
  const { ann, bob } = await blog();
  await publish(bob, { title: "Bob's" });
  await publish(ann, { title: "Public" });
  await ann.post(POSTS, { title: "Draft" });
  await ann.delete(`${POSTS}/${(await publish(ann, { title: "Deleted" })).id}`);
  const titles = async (query) =>
    (await ann.get(`${POSTS}?${query}`)).body.data.map(({ title }) => title);
  expect([
    await titles("mine=true"),
    await titles(`author_id=${bob.id}`),
    await titles("published=false"),
  ]).toEqual([["Draft", "Public"], ["Bob's"], ["Draft"]]);
});

test("deleting frees the slug, and a restore that clashes is a 409", async () => {
  const { app, ann, bob } = await blog();
  const first = await publish(ann, { title: "Hello", content: "é".repeat(200_000) });
  await ann.delete(`${POSTS}/${first.id}`);
  expect([
    (await ann.get(`${POSTS}/${first.id}`)).status,
    (await ann.patch(`${POSTS}/${first.id}`, {})).status,
  ]).toEqual([404, 404]);
  const deletedFor = async (viewer) => (await viewer.get(`${POSTS}?deleted=true`)).body.total;
  expect([await deletedFor(ann), await deletedFor(bob), await deletedFor(app)]).toEqual([1, 0, 0]);

  const second = await publish(bob, { title: "Hello" });
  expect([second.slug, (await ann.post(`${POSTS}/${first.id}/restore`)).code]).toEqual([
    "hello",
    "conflict",
  ]);
  await bob.delete(`${POSTS}/${second.id}`);
  await ann.post(`${POSTS}/${first.id}/restore`);
  expect((await app.get(`${POSTS}/hello`)).body).toEqual({
    ...first,
    updated_at: expect.any(String),
  });
});

test("a comment goes when its author or the post's says so, or with either account", async () => {
  const { app, ann, bob } = await blog();
  const comments = `${POSTS}/${(await publish(ann, { title: "Hello" })).id}/comments`;
  const [one, two] = await times(3, () => bob.post(comments, { content: "Hi" }));
  await ann.post(comments, { content: "Thanks" });
  expect((await bob.delete(`/api/v1/comments/${one.body.id}`)).status).toBe(204);
  expect((await ann.delete(`/api/v1/comments/${two.body.id}`)).status).toBe(204);
  expect((await app.get(comments)).body.total).toBe(2);

  await bob.delete("/api/v1/users/me", { password: PASSWORD });
  expect((await app.get(comments)).body).toMatchObject({ total: 1, data: [{ content: "Thanks" }] });
  await ann.delete("/api/v1/users/me", { password: PASSWORD });
  for (const table of ["posts", "comments"])
    expect(await app.db.selectFrom(table).selectAll().execute()).toEqual([]);
});

test("a list costs the same number of queries however long it is", async () => {
  const { app, ann, bob } = await blog();
  await times(10, (n) => publish(n % 2 ? ann : bob, { title: `Post ${n}`, tags: "a,b" }));
  expect([
    await countQueries(app, () => app.get(`${POSTS}?limit=1`)),
    await countQueries(app, () => app.get(`${POSTS}?limit=10`)),
  ]).toEqual([4, 4]);
});

test("a 403 for another's post names no missing role", async () => {
  const app = await startApp();
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  const { body: post } = await ann.post("/api/v1/posts", { title: "Mine" });
  await ann.post(`/api/v1/posts/${post.id}/publish`);
  const { code, headers } = await bob.delete(`/api/v1/posts/${post.id}`);
  expect([code, headers.get("www-authenticate")]).toEqual(["forbidden", null]);
});

test("a link to any of the blog's pages answers 200, and one to no page 404", async () => {
  const browser = (await startApp()).with({ accept: "text/html" });
  for (const path of [BLOG.write, BLOG.edit(7), BLOG.post("café"), BLOG.tag("a/b")])
    expect([path, (await browser.get(path)).status]).toEqual([path, 200]);
  expect((await browser.get("/blog/nothing")).status).toBe(404);
});
