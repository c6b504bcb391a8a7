import { expect, test } from "vitest";
import { testAccess } from "../../testing/access.ts";
import { startApp } from "../../testing/app.ts";
import { tally, times } from "../../testing/client.ts";
import { countQueries } from "../../testing/queries.ts";

const PRODUCTS = "/api/v1/products";
const euros = (amount) => ({ currency: "EUR", amount });
const aProduct = (more = {}) => ({ name: "Thing", sku: crypto.randomUUID(), price: 5, ...more });
const aVariant = (more = {}) => ({ sku: crypto.randomUUID(), prices: [euros(5)], ...more });

async function createWithVariant({ admin, route }) {
  const { id } = (await admin.post(PRODUCTS, aProduct())).body;
  const { body: variant } = await admin.post(`${PRODUCTS}/${id}/variants`, aVariant());
  return route.includes("variants") ? variant : { id };
}

testAccess("catalog", createWithVariant, [
  ["GET /products", 401, 200, 200, 200],
  ["POST /products", 401, 403, 403, 201, aProduct()],
  ["GET /products/:id", 401, 200, 200, 200],
  ["PATCH /products/:id", 401, 403, 403, 200, { active: false }],
  ["POST /products/:id/stock", 401, 403, 403, 409, { quantity: -1 }],
  ["DELETE /products/:id", 401, 403, 403, 204],
  ["POST /products/:id/restore", 401, 403, 403, 200],
  ["GET /products/:product_id/variants", 401, 200, 200, 200],
  ["POST /products/:product_id/variants", 401, 403, 403, 201, aVariant()],
  ["GET /products/:product_id/variants/:id", 401, 200, 200, 200],
  ["PATCH /products/:product_id/variants/:id", 401, 403, 403, 200, { spec: { a: "b" } }],
  ["DELETE /products/:product_id/variants/:id", 401, 403, 403, 204],
]);

async function shop(product = {}) {
  const app = await startApp({ RATE_LIMIT: "off" });
  const root = await app.signUpAdmin();
  const path = `${PRODUCTS}/${(await root.post(PRODUCTS, aProduct(product))).body.id}`;
  return { app, root, path, variants: `${path}/variants` };
}

const faults = ({ status, body }) => [status, ...Object.keys(body.fields ?? {})];

test("a price comes back exactly, and one that would need rounding is refused", async () => {
  const { root, path } = await shop();
  for (const price of [19.99, 0.07, 1.1, 99_999_999_999.99, "4.350"]) {
    await root.patch(path, { price });
    expect((await root.get(path)).body.price).toBe(Number(price));
  }
  for (const price of [1.005, 0, -1, 1e-7, 1e21, "1,50", null])
    expect(faults(await root.patch(path, { price }))).toEqual([400, "price"]);
});

test("products filter, and sort by price as numbers", async () => {
  const { root } = await shop({ price: 100, category: "Phone" });
  await root.post(PRODUCTS, aProduct({ price: 20, active: false }));
  const prices = async (query) =>
    (await root.get(`${PRODUCTS}?${query}`)).body.data.map(({ price }) => price);
  expect([
    await prices("sort=-price"),
    await prices("category=phone"),
    await prices("active=false"),
  ]).toEqual([[100, 20], [100], [20]]);
});

test("200 parallel stock changes lose nothing, and never go below zero", async () => {
  const { root, path } = await shop({ stock: 150 });
  const change = (quantity) => root.post(`${path}/stock`, { quantity });
  const sales = await times(200, () => change(-1));
  expect(tally(sales)).toEqual({ 200: 150, 409: 50 });
  expect(new Set(sales.flatMap(({ body }) => body.stock ?? []))).toEqual(
    new Set(Array(150).keys()),
  );

  await times(50, () => change(2));
  expect((await root.get(path)).body.stock).toBe(100);
  for (const quantity of [1.5, 1e9, 1e300, "1"])
    expect(faults(await change(quantity))).toEqual([400, "quantity"]);
});

test("a variant and its prices are saved whole or not at all", async () => {
  const { root, variants } = await shop();
  const prices = [
    { currency: "KWD", amount: 1.005 },
    { currency: "JPY", amount: 500 },
    euros(19.99),
  ];
  const { body: saved } = await root.post(variants, aVariant({ sku: "KEPT", prices }));
  expect(saved.prices).toEqual(prices);

  const refusals = [
    [[], "prices"],
    [[euros(1), { currency: "eur", amount: 2 }], "prices.1.currency"],
    [[euros(1), { currency: "ZZZ", amount: 2 }], "prices.1.currency"],
    [[euros(1), { currency: "JPY", amount: 0.5 }], "prices.1.amount"],
  ];
  for (const [bad, field] of refusals) {
    expect(faults(await root.post(variants, aVariant({ prices: bad })))).toEqual([400, field]);
    expect(
      faults(await root.patch(`${variants}/${saved.id}`, { sku: "LOST", prices: bad })),
    ).toEqual([400, field]);
  }
  expect(faults(await root.post(variants, aVariant({ sku: "kept" })))).toEqual([409, "sku"]);
  expect((await root.get(variants)).body.data).toEqual([saved]);
});

test("a phone's and a PC's variants need their specs, whichever side changes", async () => {
  const { root, path, variants } = await shop({ category: "phone" });
  expect(
    (await root.post(variants, aVariant({ spec: { storage: "64 GB", color: " " } }))).body.fields
      .spec,
  ).toMatch(/give: color/);
  const { body } = await root.post(
    variants,
    aVariant({ spec: { storage: "64 GB", color: "red" } }),
  );
  expect(faults(await root.patch(`${variants}/${body.id}`, { spec: {} }))).toEqual([400, "spec"]);
  expect((await root.patch(path, { category: "PC" })).body.fields.category).toMatch(/cpu, memory/);
  expect((await root.get(path)).body.category).toBe("phone");
});

test("a change reaches one variant or product, and no other", async () => {
  const { root, path, variants } = await shop();
  const other = `${PRODUCTS}/${(await root.post(PRODUCTS, aProduct())).body.id}/variants`;
  const { body: bystander } = await root.post(other, aVariant({ sku: "OTHER" }));
  const changes = { sku: "NEW", spec: { storage: "64 GB", color: "red" }, prices: [euros(7)] };
  const variant = `${variants}/${(await root.post(variants, aVariant())).body.id}`;
  await root.patch(variant, changes);
  expect((await root.get(variant)).body).toMatchObject(changes);
  expect((await root.patch(path, { category: "phone" })).status).toBe(200);

  await root.delete(path);
  expect(tally([await root.get(variant), await root.delete(variant)])).toEqual({ 404: 2 });
  expect((await root.get(other)).body.data).toEqual([bystander]);
  expect((await root.post(other, aVariant({ sku: "OTHER" }))).status).toBe(409);
});

test("a variant is found only under its own product", async () => {
  const { root, variants } = await shop();
  const { body } = await root.post(variants, aVariant());
  const elsewhere = `${PRODUCTS}/${(await root.post(PRODUCTS, aProduct())).body.id}/variants/${body.id}`;
  expect(
    tally([
      await root.get(elsewhere),
      await root.patch(elsewhere, {}),
      await root.delete(elsewhere),
    ]),
  ).toEqual({ 404: 3 });
});

test("deleting frees the SKUs, and a restore that clashes is a 409", async () => {
  const { app, root, path, variants } = await shop({ sku: "P" });
  await root.post(variants, aVariant({ sku: "V" }));
  expect(faults(await root.post(PRODUCTS, aProduct({ sku: "P" })))).toEqual([409, "sku"]);
  await root.delete(path);
  expect(
    tally([
      await root.get(path),
      await root.get(variants),
      await root.post(`${path}/stock`, { quantity: 1 }),
    ]),
  ).toEqual({ 404: 3 });
  expect((await (await app.signUp("ann")).get(`${PRODUCTS}?deleted=true`)).status).toBe(403);

  const rival = `${PRODUCTS}/${(await root.post(PRODUCTS, aProduct({ sku: "P" }))).body.id}`;
  await root.post(`${rival}/variants`, aVariant({ sku: "V" }));
  const restore = async () => (await root.post(`${path}/restore`)).body;
  expect(await restore()).toMatchObject({
    code: "conflict",
    error: "Another product has this SKU.",
  });
  await root.patch(rival, { sku: "Q" });
  expect(await restore()).toMatchObject({
    code: "conflict",
    error: "Another variant has this SKU.",
  });
  await root.delete(rival);
  expect([(await restore()).sku, (await root.get(variants)).body.total]).toEqual(["P", 1]);
});

test("a list of variants loads all their prices in one query", async () => {
  const { app, root, variants } = await shop();
  await times(10, () => root.post(variants, aVariant()));
  expect(await countQueries(app, () => root.get(variants))).toBe(3);
});
