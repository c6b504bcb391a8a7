// generators.test.ts copies this, and queries.ts, into the server/ folder of the app that it generates.
import { PASSWORD } from "gatehouse/testing";
import { expect, test } from "vitest";
import { startApp } from "./testing/app.ts";
import { countQueries } from "./testing/samples/queries.ts";

const times = (count, make) => Promise.all(Array.from({ length: count }, (_, n) => make(n)));

async function shop() {
  const app = await startApp({ RATE_LIMIT: "off" });
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  const add = async (user, path, body) => (await user.post(`/api/v1/${path}`, body)).body;
  const category = await add(ann, "categories", { name: "News" });
  const article = await add(ann, `categories/${category.id}/articles`, { title: "First" });
  return { app, ann, bob, add, category, article };
}

test("unique is per owner, and a field that is left out is null or false", async () => {
  const { ann, bob, add, article } = await shop();
  expect(await add(ann, "categories", { name: "News" })).toMatchObject({
    code: "conflict",
    fields: { name: expect.any(String) },
  });
  expect((await add(bob, "categories", { name: "News" })).name).toBe("News");
  expect(article).toMatchObject({ body: null, rating: null, live: false });
});

test("lists filter by flags and indexed fields, and blank unique fields do not clash", async () => {
  const { ann, add, article } = await shop();
  await add(ann, "notes", { article_id: article.id, due: "2030-01-31T09:00:00Z" });
  const total = async (query) => (await ann.get(`/api/v1/${query}`)).body.total;
  const queries = [
    "articles?live=true",
    "articles?live=false",
    "categories?name=Old",
    "notes?due=2030-01-31T09:00:00Z",
  ];
  expect(await Promise.all(queries.map(total))).toEqual([0, 1, 0, 1]);
  for (const name of ["", " "]) expect((await add(ann, "categories", { name })).name).toBeNull();
});

test("includes nest, are bounded, and cost one query for each level", async () => {
  const { app, ann, add, category, article } = await shop();
  await times(25, (n) =>
    add(ann, "notes", {
      text: `Note ${n}`,
      article_id: article.id,
      due: "2030-01-31T10:00:00+01:00",
    }),
  );
  await times(5, (n) => add(ann, "articles", { title: `More ${n}`, category_id: category.id }));

  const read = () => ann.get("/api/v1/categories?include=articles.notes");
  const { body, text } = await read();
  expect(body.data[0].articles.map(({ notes }) => notes.length)).toEqual([0, 0, 0, 0, 0, 20]);
  expect(body.data[0].articles[5].notes[0].due).toBe("2030-01-31T09:00:00.000Z");
  expect(text).not.toContain("search_text");
  expect(await countQueries(app, read)).toBe(1 + 2);

  for (const include of ["nothing", "constructor", "articles.category.articles.category"]) {
    expect((await ann.get(`/api/v1/categories?include=${include}`)).body.fields).toHaveProperty(
      "include",
    );
  }
});

test("an include that would be too large is refused", async () => {
  const { ann, add, category } = await shop();
  await times(20, async () => {
    const { id } = await add(ann, "articles", { title: "A", category_id: category.id });
    for (let n = 0; n < 13; n++) await add(ann, "notes", { article_id: id });
  });
  expect(
    (await ann.get("/api/v1/articles?include=category.articles.notes")).body.fields.include,
  ).toMatch(/over 5000 rows/);
});

test("a row that the caller may not read is neither shown nor linked", async () => {
  const { app, ann, bob, add, category } = await shop();
  await add(ann, "blog-entries", { title: "Public", category_id: category.id });
  const parentFor = async (viewer) =>
    (await viewer.get("/api/v1/blog-entries?include=category.articles")).body.data[0].category;
  expect([await parentFor(app), await parentFor(bob), (await parentFor(ann)).name]).toEqual([
    null,
    null,
    "News",
  ]);

  const own = await add(bob, "articles", {
    title: "Mine",
    category_id: (await add(bob, "categories", {})).id,
  });
  expect((await bob.patch(`/api/v1/articles/${own.id}`, { category_id: category.id })).status).toBe(
    404,
  );
});

test("a join holds each pair once, and shows each user only their own", async () => {
  const { app, ann, bob, add } = await shop();
  const country = await add(await app.signUpAdmin(), "countries", { code: "NZ" });
  const person = await add(ann, "people", {
    name: "Zoë",
    seen: "1000-01-01T00:00:00Z",
    score: -Number.MAX_SAFE_INTEGER,
  });
  const visit = () => add(bob, `people/${person.id}/visits`, { country_id: country.id });
  expect([(await visit()).country_id, (await visit()).code]).toEqual([country.id, "conflict"]);

  const seenBy = async (user) =>
    (await user.get(`/api/v1/people/${person.id}?include=visits.country`)).body;
  expect(await seenBy(bob)).toMatchObject({ ...person, visits: [{ country: { code: "NZ" } }] });
  expect((await seenBy(ann)).visits).toEqual([]);
});

test("a parent with children cannot be deleted, but their owner's account can", async () => {
  const { app, ann, category } = await shop();
  expect((await ann.delete(`/api/v1/categories/${category.id}`)).body.error).toMatch(
    /still has articles/,
  );
  expect((await ann.delete("/api/v1/users/me", { password: PASSWORD })).status).toBe(204);
  expect(await app.db.selectFrom("articles").selectAll().execute()).toEqual([]);
});
