import {
  description,
  expecting,
  flag,
  id,
  listParameters,
  name,
  requiredText,
  stamps,
  text,
  wholeNumber,
  z,
} from "../index.ts";

export const MAX_STOCK = 1_000_000_000;
const MAX_PARTS = 50;

const sku = requiredText(100);
const label = text(255).trim();
const stock = wholeNumber(0, MAX_STOCK);

/** Read as decimal text, so that no binary fraction ever comes near it. */
const decimal = z
  .union([z.number(), z.string().trim()], expecting("a number such as 19.99"))
  .transform(String)
  .refine(
    (value) => /^\d{1,11}(\.\d{1,20})?$/.test(value) && Number(value) > 0,
    "Must be a number above zero, such as 19.99, with at most 11 digits before the point.",
  );

export const product = z
  .object({
    id,
    name: z.string(),
    description: z.string(),
    sku: z.string(),
    price: z.number(),
    stock: z.int(),
    active: z.boolean(),
    brand: z.string(),
    category: z.string(),
    ...stamps,
  })
  .meta({ id: "Product" });
export type Product = z.output<typeof product>;

export const newProduct = z.object({
  name,
  sku,
  price: decimal,
  description: description.default(""),
  stock: stock.default(0),
  active: flag.default(true),
  brand: label.default(""),
  category: label.default(""),
});
export type NewProduct = z.output<typeof newProduct>;

export const productChanges = z
  .object({
    name,
    sku,
    price: decimal,
    description,
    stock,
    active: flag,
    brand: label,
    category: label,
  })
  .partial()
  .extend({ id });
export type ProductChanges = z.output<typeof productChanges>;

export const stockChange = z.object({ id, quantity: wholeNumber(-MAX_STOCK, MAX_STOCK) });
export type StockChange = z.output<typeof stockChange>;

export const productQuery = z
  .object({
    ...listParameters("name", "sku", "price", "stock", "brand", "category", "updated_at"),
    active: flag.optional(),
    category: label.optional(),
    deleted: flag.optional().describe("For an admin: lists the products that can be restored"),
  })
  .prefault({});
export type ProductQuery = z.output<typeof productQuery>;

export const variant = z
  .object({
    id,
    product_id: id,
    sku: z.string(),
    spec: z.record(z.string(), z.string()),
    prices: z.array(z.object({ currency: z.string(), amount: z.number() })),
    ...stamps,
  })
  .meta({ id: "Variant" });
export type Variant = z.output<typeof variant>;

const spec = z
  .record(requiredText(100), label, expecting("text by name"))
  .refine((parts) => Object.keys(parts).length <= MAX_PARTS, `At most ${MAX_PARTS} entries.`);

const prices = z
  .array(
    z.object({ currency: requiredText(3).toUpperCase(), amount: decimal }),
    expecting("a list of prices"),
  )
  .min(1, "Give at least one price.")
  .max(MAX_PARTS, `At most ${MAX_PARTS} prices.`);

export const newVariant = z.object({ product_id: id, sku, spec: spec.default({}), prices });
export type NewVariant = z.output<typeof newVariant>;

export const byVariant = z.object({ product_id: id, id });
export type VariantId = z.output<typeof byVariant>;

export const variantChanges = z.object({ sku, spec, prices }).partial().extend(byVariant.shape);
export type VariantChanges = z.output<typeof variantChanges>;

export const variantQuery = z.object({ product_id: id, ...listParameters("sku", "updated_at") });
export type VariantQuery = z.output<typeof variantQuery>;
