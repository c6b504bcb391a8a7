import {
  button,
  dialog,
  expect,
  expectAccessible,
  field,
  fill,
  openAs,
  test,
} from "../support/fixtures.ts";

test("an admin adds a product, its stock and a variant, with each refusal beside its field", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(400, 409);
  await (await server.signUpAdmin()).post("/api/v1/products", {
    name: "Cable",
    sku: "TAKEN",
    price: 100,
  });
  await openAs(page, "root", "/catalog");
  async function expectRefusal(scope, submit, label, message) {
    await button(scope, submit).click();
    await expect(field(scope, label)).toHaveAccessibleDescription(message);
  }

  await button(page, "New product").click();
  await fill(page, { Name: "Phone", SKU: "TAKEN", Price: "19.99", Category: "phone" });
  await expectRefusal(page, "Save", "SKU", /Another product/);
  await fill(page, { SKU: "P-1" });
  await button(page, "Save").click();

  await button(page, "Phone").click();
  const drawer = dialog(page, "Phone");
  await fill(drawer, { Quantity: "5" });
  await button(drawer, "Change stock").click();
  await expect(drawer).toContainText("5 in stock");
  await expect(button(drawer, "Change stock")).toBeEnabled();
  await fill(drawer, { Quantity: "1,000" });
  await expectRefusal(drawer, "Change stock", "Quantity", "Must be a whole number.");
  await fill(drawer, { Quantity: "-6" });
  await expectRefusal(drawer, "Change stock", "Quantity", "Only 5 in stock.");
  await expect(drawer).toContainText("5 in stock");

  await button(drawer, "Add variant").click();
  const variant = dialog(page, "New variant");
  await fill(variant, {
    SKU: "P-1-RED",
    Spec: "color: red",
    "Currency 1": "jpy",
    "Amount 1": "10.5",
  });
  await expectRefusal(variant, "Save", "Spec", /give: storage/);
  await fill(variant, { Spec: "color: red\nstorage: 64 GB" });
  await expectRefusal(variant, "Save", "Amount 1", /whole number/);
  await expectAccessible(page);
  await fill(variant, { "Amount 1": "1050" });
  await button(variant, "Save").click();
  await expect(drawer.getByRole("listitem")).toContainText("1050 JPY");

  await button(drawer, "Cancel").click();
  await button(page, "Price").click();
  await expect(page.getByRole("row")).toHaveText([/Name/, /Phone.*19\.99.*5/, /Cable.*100\.00/]);
  await expectAccessible(page);
});

test("editing a variant's SKU keeps a price that was changed meanwhile", async ({
  page,
  server,
}) => {
  const root = await server.signUpAdmin();
  await root.post("/api/v1/products", { name: "Cable", sku: "C", price: 1 });
  const costing = (amount) => ({ sku: "C-1", prices: [{ currency: "EUR", amount }] });
  await root.post("/api/v1/products/1/variants", costing(5));
  await openAs(page, "root", "/catalog");
  await button(page, "Cable").click();
  await button(page, "Edit").click();
  const form = dialog(page, "Edit variant");
  await fill(form, { SKU: "C-2" });
  await root.patch("/api/v1/products/1/variants/1", costing(19.9));
  await button(form, "Save").click();
  await expect(page.getByRole("listitem")).toContainText(/C-2.*19\.90 EUR/);

  await button(page, "Edit").click();
  await fill(form, { "Amount 1": "7" });
  await button(form, "Save").click();
  await expect(page.getByRole("listitem")).toContainText("7.00 EUR");
});

test.describe("in the demo", () => {
  test.use({ flags: ["--demo"] });

  test("a user finds a sample product, and can only look at it", async ({ page }) => {
    await openAs(page, "testuser", "/catalog?search=pocket");
    await button(page, "Pocket phone").click();
    await expect(dialog(page, "Pocket phone")).toContainText("79800 JPY");
    await expect(page.getByRole("textbox").or(button(page, "Add variant"))).toHaveCount(0);
  });
});
